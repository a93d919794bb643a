# @package _global_
# Figure 5b. Coordination under imitation: ρ∞ against α on scale-free networks of each size.
# The transition halves with each tenfold n, so the grid is close to geometric.
defaults:
  - override /game: coordination
  - override /dynamics: pi
  - override /topology: sf

max_rounds: 4000000  # at n=10⁶ and large α, a plateau takes about a million rounds

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.005,0.007,0.008,0.009,0.01,0.012,0.015,0.018,0.02,0.022,0.026,0.034,0.038,0.042,0.05,0.06,0.07,0.08,0.09,0.1,0.13,0.2
      topology.n: 1000,10000,100000,1000000
