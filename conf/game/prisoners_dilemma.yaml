# The weak prisoner's dilemma of Nowak and May: R = 1, S = 0, T = b, P = 0.
_target_: netgames.MatrixGame.prisoners_dilemma
b: 1.5            # float ≥ 1: the temptation to defect
average: false    # bool: average over the neighbours instead of summing
self_play: false  # bool: a player also meets itself
