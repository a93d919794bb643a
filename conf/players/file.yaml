# Each player's value of one parameter of the game is read from a table.
kind: file
key: ???      # text: the parameter, such as c or game.threshold
path: ???     # path: a name and a value in each row, or a network file whose nodes have attributes
column: null  # the header or number of the column, or the attribute, that holds the values
