# A symmetric 2×2 game against each neighbour. These values make a snowdrift game.
_target_: netgames.MatrixGame
R: 1.0            # float: a cooperator's payoff against a cooperator
S: 0.5            # float: a cooperator's against a defector
T: 1.5            # float: a defector's against a cooperator
P: 0.0            # float: a defector's against a defector
average: false    # bool: average over the neighbours instead of summing
self_play: false  # bool: a player also meets itself
