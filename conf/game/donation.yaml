# The prisoner's dilemma in which a cooperator pays c to give b: R = b − c, S = −c, T = b, P = 0.
_target_: netgames.MatrixGame.donation
b: 5.0            # float: the benefit
c: ${c}
average: false    # bool: average over the neighbours instead of summing
self_play: false  # bool: a player also meets itself
