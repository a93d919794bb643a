# Erdős–Rényi: G(n, p) with p = m / (n − 1).
kind: er
n: 10000  # int: players
m: 9      # float: mean degree
