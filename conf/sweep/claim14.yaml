# @package _global_
# Whether full cooperation is a Nash equilibrium, on either side of α = c/k_min. Imitation leaves it as it is.
defaults:
  - override /game: coordination
  - override /dynamics: pi
  - override /topology: sf

rho0: 1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.099,0.1,0.101,0.166,0.167
      topology.k_min: 3,5
