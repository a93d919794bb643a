# Watts–Strogatz small world.
kind: ws
n: 10000     # int: players
m: 8         # even int: mean degree
rewire: 0.1  # float in [0, 1]: the chance of rewiring
