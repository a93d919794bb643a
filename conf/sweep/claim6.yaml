# @package _global_
# The best-shot game under best response on scale-free and Erdős–Rényi networks of equal density.
# At n=10⁴ the scale-free mean degree is 7.45, on its way to 9.
defaults:
  - override /game: best_shot
  - override /dynamics: br

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology: er,sf
      topology.m: 7.45,9
