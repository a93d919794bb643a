"""The mean field of a game with named actions: its rule, applied to each action's expected payoff."""
