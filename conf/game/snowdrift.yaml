# The snowdrift game: R = 1, S = 1 − r, T = 1 + r, P = 0.
_target_: netgames.MatrixGame.snowdrift
r: 0.5            # float in [0, 1]: the ratio of cost to benefit when both cooperate
average: false    # bool: average over the neighbours instead of summing
self_play: false  # bool: a player also meets itself
