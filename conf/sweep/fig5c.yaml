# @package _global_
# Figure 5c. Coordination under imitation: ρ∞ against α on Erdős–Rényi networks of each mean degree.
# α is given as a multiple of α_c, so that each curve is dense around its own transition.
defaults:
  - override /game: coordination
  - override /dynamics: pi
  - override /topology: er

topology:
  n: 1000

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha_over_alpha_c: 0.4,0.5,0.6,0.65,0.7,0.75,0.8,0.84,0.88,0.91,0.94,0.97,1.02,1.15,1.45
      topology.m: 3,5,9,20
