# The public goods game, in groups of a player and its neighbours.
_target_: netgames.GroupGoods
r: 4.0                        # float ≥ 0: multiplies the pot
actions: [defect, cooperate]  # list: may also hold loner and punish
groups: all                   # all: a player also earns in its neighbours' groups; own: only in its own
sigma: 1.0                    # float: what a loner earns
fine: 0.0                     # float ≥ 0: what a defector pays if all the others in a group punish
fee: 0.0                      # float ≥ 0: what a punisher pays if all the others in a group defect
