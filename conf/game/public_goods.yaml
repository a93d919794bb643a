# Payoff [x + s ≥ h] − c·x. It needs c < 1.
_target_: netgames.PublicGoods
h: 2  # int ≥ 1: the contributors needed among a player and its neighbours
c: ${c}
