# @package _global_
# ρ∞ against the mean degree. The values are even, so that they suit every topology that has an m.
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      topology.m: 2,4,6,8,10,12,16,20,30,50
