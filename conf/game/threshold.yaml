# Payoff x·(s/k − threshold). Under best response with frozen seeds, this is Watts's cascade.
_target_: netgames.ThresholdGame
threshold: 0.25  # float: the cooperating share of its neighbours above which a player joins them
