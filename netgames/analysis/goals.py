"""What a search minimizes."""

from dataclasses import dataclass

import numpy as np

from netgames.analysis.pieces import NetworkGame
from netgames.arrays import BoolArray, FloatArray
from netgames.engine.measures import player_payoffs, unsatisfied_players


@dataclass(frozen=True)
class Goal:
    """A player costs per_cooperator·x + per_payoff·payoff."""

    name: str
    per_cooperator: int = 0
    per_payoff: int = 0
    needs_equilibrium: bool = True

    def costs(self, model: NetworkGame, state: BoolArray) -> FloatArray:
        """By the engine's own rules. A player who must be satisfied, and is not, costs inf."""
        network, game = model.network, model.game
        costs = self.per_payoff * player_payoffs(network, game, state) if self.per_payoff else np.zeros(network.n)
        if self.needs_equilibrium:
            costs[unsatisfied_players(network, game, state)] = np.inf
        return costs + self.per_cooperator * state

    def piece_costs(self, model: NetworkGame) -> tuple[FloatArray, FloatArray]:
        """For each piece, the cost at its least s, and the cost's slope."""
        pieces = model.pieces
        return self.per_cooperator * pieces.action + self.per_payoff * pieces.at_low, self.per_payoff * pieces.slope


FEWEST = Goal("the equilibrium with the fewest cooperators", per_cooperator=1)
MOST = Goal("the equilibrium with the most cooperators", per_cooperator=-1)
WORST = Goal("the worst equilibrium", per_payoff=1)
BEST = Goal("the best equilibrium", per_payoff=-1)
OPTIMUM = Goal("the optimum", per_payoff=-1, needs_equilibrium=False)
