# Leave an action for any other with a chance of 1 / (1 + exp((payoff − aspiration) / temperature)).
_target_: netgames.Aspiration
aspiration: 1.0   # float
temperature: 0.1  # float > 0
