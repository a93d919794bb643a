# Noisy best response: choose an action with a chance proportional to exp(payoff / temperature).
_target_: netgames.Logit
temperature: 0.1  # float > 0
