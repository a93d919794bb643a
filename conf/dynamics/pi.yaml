# Proportional imitation: copy a random neighbour with a chance of its payoff advantage over phi.
_target_: netgames.ProportionalImitation
phi: null  # float > 0, or pair: null is the range of all possible payoffs, pair that of the two players
