# @package _global_
# ρ∞ against the degree correlation of a scale-free network.
defaults:
  - override /topology: sf_correlated

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology.beta: -0.2,-0.1,0,0.1,0.2
