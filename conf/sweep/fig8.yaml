# @package _global_
# Figure 8. Coordination under best response at α = α_c: ρ*(k) on networks of each size.
defaults:
  - override /game: coordination
  - override /dynamics: br

alpha_over_alpha_c: 1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology.n: 1000,10000,100000,1000000
      topology: er,sf
