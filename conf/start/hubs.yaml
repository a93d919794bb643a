# The best-connected share rho0 of the players cooperates. On directed ties, these are the most watched.
kind: hubs
frozen: false  # bool: those cooperators never change
count: null    # int ≥ 0: exactly this many cooperators, in place of rho0
