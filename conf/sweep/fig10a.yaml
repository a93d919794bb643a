# @package _global_
# Figure 10a. Coordination under imitation on correlated scale-free networks: ρ∞ against α.
defaults:
  - override /game: coordination
  - override /dynamics: pi
  - override /topology: sf_correlated

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.015,0.022,0.026,0.03,0.034,0.038,0.042,0.046,0.05,0.055,0.06,0.07,0.085,0.11,0.15
      topology.beta: -0.2,-0.1,0,0.1,0.2
