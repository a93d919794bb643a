# Pairwise comparison: copy a random neighbour with a chance of 1 / (1 + exp(−its advantage / temperature)).
_target_: netgames.Fermi
temperature: 0.1  # float > 0
