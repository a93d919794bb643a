# @package _global_
# ρ∞ against α, densest where the default networks have their transitions.
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.01,0.02,0.03,0.035,0.04,0.045,0.05,0.06,0.07,0.08,0.085,0.09,0.095,0.1,0.105,0.11,0.12,0.13,0.14,0.15,0.16,0.18,0.2
