# @package _global_
# Figure 5a. Coordination under imitation: ρ∞ against α on Erdős–Rényi networks of each size.
defaults:
  - override /game: coordination
  - override /dynamics: pi
  - override /topology: er

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.05,0.07,0.08,0.085,0.088,0.09,0.091,0.092,0.093,0.094,0.095,0.098,0.102,0.11,0.12,0.14
      topology.n: 1000,10000,100000,1000000
