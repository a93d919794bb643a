# @package _global_
# Figure 9b. Best-shot game under best response on correlated scale-free networks: ρ(t).
defaults:
  - override /game: best_shot
  - override /dynamics: br
  - override /topology: sf_correlated

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology.beta: -0.2,-0.1,0,0.1,0.2
