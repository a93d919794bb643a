# A share rho0 of the players, drawn uniformly, cooperates.
kind: random
frozen: false  # bool: those cooperators never change
count: null    # int ≥ 0: exactly this many cooperators, in place of rho0
shares: null   # list: each action's share, in place of rho0; null is equal shares where there are more than two
