# @package _global_
# Figure 7c. Coordination under best response: ρ* against α on scale-free networks, and rho_nash after n kicks.
defaults:
  - override /game: coordination
  - override /dynamics: br
  - override /topology: sf

kicks: ${topology.n}
topology:
  n: 1000

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.06,0.08,0.09,0.099,0.101,0.11,0.124,0.126,0.14,0.15,0.166,0.167,0.2,0.249,0.251
