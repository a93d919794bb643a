# Players act by the Bayes–Nash threshold τ of their network. Of those with degree τ, a share rho0 cooperates.
kind: bayes_nash
frozen: false  # bool: only the players of degree τ ever change
