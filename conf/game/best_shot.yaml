# Payoff [x + s ≥ 1] − c·x: one cooperator serves its whole neighbourhood. It needs c < 1.
_target_: netgames.BestShot
c: ${c}
