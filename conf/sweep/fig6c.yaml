# @package _global_
# Figure 6c. Coordination under best response: ρ∞ against α on Erdős–Rényi networks of each mean degree.
# α is given as a multiple of α_c, so that each curve is dense around its own transition.
defaults:
  - override /game: coordination
  - override /dynamics: br
  - override /topology: er

topology:
  n: 1000

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha_over_alpha_c: 0.4,0.6,0.7,0.76,0.82,0.86,0.89,0.92,0.96,0.99,1.02,1.1,1.2,1.3,1.45
      topology.m: 3,5,9,20
