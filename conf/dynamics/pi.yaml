# Proportional imitation: copy a random neighbour with a chance of its payoff advantage over phi.
_target_: netgames.ProportionalImitation
phi: null  # float > 0: null is the largest possible payoff minus the smallest
