# Barabási–Albert preferential attachment.
kind: ba
n: 10000  # int: players
m: 8      # even int: mean degree; each new player brings m / 2 edges
