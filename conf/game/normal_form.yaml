# A symmetric game of 2 to 16 actions against each neighbour. An entry may follow another key, as in [[1,0],[${b},0]].
_target_: netgames.NormalForm
payoffs: ???      # list of rows: what the row's action earns against the column's
actions: null     # list of names: null is a, b, c, …
average: false    # bool: average over the neighbours instead of summing
self_play: false  # bool: a player also meets itself
