# @package _global_
# Figure 4. Best-shot game under best response: ρ*(k).
defaults:
  - override /game: best_shot
  - override /dynamics: br

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology: er,sf
      topology.m: 3,9,20
