# @package _global_
# ρ∞ against the number of players. The values are squares, so that they suit a lattice too.
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology.n: 400,900,2500,10000,40000,90000
