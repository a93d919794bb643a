# @package _global_
# The four classic 2×2 games, with R = 1 and P = 0: harmony, snowdrift, stag hunt and the prisoner's dilemma.
defaults:
  - override /game: matrix

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      game.T: 0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1,1.1,1.2,1.3,1.4,1.5,1.6,1.7,1.8,1.9,2
      game.S: -1,-0.9,-0.8,-0.7,-0.6,-0.5,-0.4,-0.3,-0.2,-0.1,0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1
