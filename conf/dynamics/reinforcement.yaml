# Bush and Mosteller's learning, for two actions: what earns more than the aspiration grows likelier.
_target_: netgames.Reinforcement
aspiration: 1.0   # float
sensitivity: 1.0  # float ≥ 0
