# @package _global_
# Welfare under imitation and under best response, in both games.
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      alpha: 0.05,0.08,0.11,0.14,0.2
      game: best_shot,coordination
      dynamics: pi,br
      topology: er,sf
