# @package _global_
# Figure 7a. Coordination under best response at α = α_c: ρ* against m, and rho_nash after n kicks.
# For even m, α_c is an exact tie.
defaults:
  - override /game: coordination
  - override /dynamics: br
  - override /topology: er

alpha_over_alpha_c: 1
kicks: ${topology.n}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology.m: 3,4,5,6,7,8,9,10,11,12,15,20,25
