# One parameter of the game is drawn for each player and realization, from a normal law around its value.
kind: normal
key: ???     # text: the parameter, such as c or game.threshold
spread: 0.1  # float ≥ 0: the standard deviation
