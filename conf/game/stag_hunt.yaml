# The stag hunt: R = 1, S = −r, T = r, P = 0.
_target_: netgames.MatrixGame.stag_hunt
r: 0.5            # float in [0, 1]: what a defector takes from a cooperator
average: false    # bool: average over the neighbours instead of summing
self_play: false  # bool: a player also meets itself
