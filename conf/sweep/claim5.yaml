# @package _global_
# Whether ρ* of the best-shot game under best response depends on ρ0, c, q or n.
defaults:
  - override /game: best_shot
  - override /dynamics: br
  - override /topology: er

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      rho0: 0.1,0.9
      c: 0.2,0.8
      q: 0.05,0.5
      topology.n: 1000,10000,100000
