# Proportional imitation: copy a random neighbour with a chance of its payoff advantage over phi.
_target_: netgames.ProportionalImitation
phi: null  # float > 0: null is the range of the payoffs that the network allows
