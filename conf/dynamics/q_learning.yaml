# Learn what each action is worth after each other, and take the best unless exploring.
_target_: netgames.QLearning
learning_rate: 0.8  # float in [0, 1]
discount: 0.8       # float in [0, 1]
exploration: 0.02   # float in [0, 1]: the chance of taking any action
