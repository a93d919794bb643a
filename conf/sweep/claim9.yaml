# @package _global_
# The frozen-player experiment: degrees below τ are held at 1, those above at 0, and degree τ plays best response.
defaults:
  - override /game: best_shot
  - override /dynamics: br
  - override /start: bayes_nash

start:
  frozen: true

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology: er,sf
      topology.m: 3,9,20
