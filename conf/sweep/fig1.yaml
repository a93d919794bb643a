# @package _global_
# Figure 1. Best-shot game under imitation: ρ(t).
defaults:
  - override /game: best_shot
  - override /dynamics: pi

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology: er,sf
      topology.m: 3,9,20
