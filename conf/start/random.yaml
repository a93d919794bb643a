# A share rho0 of the players, drawn uniformly, cooperates.
kind: random
frozen: false  # bool: those cooperators never change
