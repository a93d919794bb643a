# @package _global_
# Figure 6a. Coordination under best response: ρ∞ against α on Erdős–Rényi networks of each size.
# Best response sees α only through c/α, so the grid holds each tie near the transition and values beside it.
defaults:
  - override /game: coordination
  - override /dynamics: br
  - override /topology: er

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.05,0.07,0.08,0.09,0.099,0.1,0.101,0.11,0.124,0.125,0.126,0.166,0.16666666666667,0.167,0.2
      topology.n: 1000,10000,100000,1000000
