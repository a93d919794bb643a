# @package _global_
# Figure 7b. Coordination under best response: ρ* against α on Erdős–Rényi networks, and rho_nash after n kicks.
defaults:
  - override /game: coordination
  - override /dynamics: br
  - override /topology: er

kicks: ${topology.n}
topology:
  n: 1000

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.06,0.07,0.08,0.085,0.09,0.095,0.099,0.101,0.105,0.11,0.12,0.13,0.15,0.17,0.2
