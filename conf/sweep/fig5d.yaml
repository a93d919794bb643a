# @package _global_
# Beside figure 5b: α_T against n under imitation on scale-free networks, by the search.
# At n=10⁶ the grid of 5b is already as fine as the tolerance.
defaults:
  - transition
  - override /game: coordination
  - override /dynamics: pi
  - override /topology: sf

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology.n: 1000,10000,100000
