# @package _global_
# Figure 3. Best-shot game under best response: ρ* against m, and rho_nash after n kicks.
defaults:
  - override /game: best_shot
  - override /dynamics: br
  - override /topology: er

kicks: ${topology.n}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology.m: 2,3,4,5,6,7,9,12,15,20,30,50
