# A square lattice in any dimension.
kind: lattice
n: 10000        # int: players, a whole number to the power dim
dim: 2          # int ≥ 1
periodic: true  # bool: join opposite sides
neighbourhood: von_neumann  # or moore, which adds the diagonals in two dimensions
