# Payoff (alpha·s − c)·x, where x is the player's action and s its number of cooperating neighbours.
_target_: netgames.Coordination
alpha: ${alpha}
c: ${c}
