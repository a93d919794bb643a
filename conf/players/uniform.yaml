# One parameter of the game is drawn for each player and realization, uniformly around its value.
kind: uniform
key: ???     # text: the parameter, such as c or game.threshold
spread: 0.1  # float ≥ 0: how far it reaches on either side
