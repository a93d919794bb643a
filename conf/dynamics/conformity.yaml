# Copy a random neighbour, the more readily the more neighbours act as it does.
_target_: netgames.Conformity
temperature: 0.1  # float > 0
