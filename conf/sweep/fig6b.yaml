# @package _global_
# Figure 6b. Coordination under best response: ρ∞ against α on scale-free networks of each size.
# Best response sees α only through c/α, so the grid holds each tie near the transition and values beside it.
defaults:
  - override /game: coordination
  - override /dynamics: br
  - override /topology: sf

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.04,0.06,0.07,0.08,0.09,0.1,0.101,0.124,0.125,0.126,0.166,0.16666666666667,0.167,0.249,0.251
      topology.n: 1000,10000,100000,1000000
