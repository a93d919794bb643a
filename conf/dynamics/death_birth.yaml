# Copy a neighbour, drawn in proportion to its fitness exp(selection·payoff).
_target_: netgames.DeathBirth
selection: 0.1  # float ≥ 0
