# A random neighbour copies a parent, drawn from all players in proportion to exp(selection·payoff). Needs update=async.
_target_: netgames.BirthDeath
selection: 0.1  # float ≥ 0
