# A random graph in which every player has the same degree.
kind: regular
n: 10000  # int: players
m: 9      # int: degree
