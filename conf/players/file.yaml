# Each player's value of one parameter of the game is read from a table.
kind: file
key: ???   # text: the parameter, such as c or game.threshold
path: ???  # path: a name and a value in each row
