# @package _global_
# Figure 9a. Best-shot game under imitation on correlated scale-free networks: ρ(t).
defaults:
  - override /game: best_shot
  - override /dynamics: pi
  - override /topology: sf_correlated

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology.beta: -0.2,-0.1,0,0.1,0.2
