"""One lane of a vector, as the stops and the summary see a realization."""

from typing import Any

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.engine.lanes.history import History
from netgames.engine.lanes.measures import CHANGES, PAYOFF, UNSATISFIED
from netgames.engine.lanes.model import Model
from netgames.engine.lanes.vector import LaneVector
from netgames.engine.realization import Realization
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.totals import Totals
from netgames.errors import InputError
from netgames.networks.network import Network

_FIRST_DRAWS = 64  # rounds; a rule that still draws after them is not watched for a cycle


class Lane:
    """A `summary.Stopped`, where its members are described."""

    vector: LaneVector
    position: int  # in the vector, which changes when finished lanes are dropped
    is_known_in_full = False

    def __init__(self, network: Network, realization: Realization, model: Model, history: History, column: int) -> None:
        self.network, self.realization, self.model, self.n = network, realization, model, network.n
        self._history, self.column = history, column
        self.round = self._played = 0  # at rest, the rounds pass without being played
        self.at_rest, self._last_random_round = False, 0
        epsilons = [epsilon for _, epsilon in realization.rules]
        self.is_noisy = any(epsilons) or any(rule.law.is_noisy for rule in model.rules)
        self.revives = any(epsilon or rule.kind == "logit" for rule, epsilon in zip(model.rules, epsilons, strict=True))
        self._errs = any(0 < epsilon < 1 or (epsilon and model.actions.count > 2) for epsilon in epsilons)

    def arrive(self, round: int) -> None:
        """Take in what the vector has just played."""
        arrays, game = self.vector.arrays, self.model.game.method
        self.round = self._played = round
        self._last_random_round = round if arrays["was_random"][self.position] else self._last_random_round
        if not np.isfinite(self._history.sums[PAYOFF, self.column] + self._present[PAYOFF]):
            raise InputError(
                f"{game} returned NaN or infinity for a situation that arose in play; return finite numbers"
            )
        for role, rule in enumerate(self.model.rules):
            if arrays[f"rule{role}_faults"][self.position]:
                raise InputError(
                    f"by round {round}, {rule.name} gave a chance below 0 or above 1, or chances that do not sum to 1, "
                    "or read beyond a table"
                )

    def play(self, until: int) -> None:
        assert self.at_rest
        self.round = until

    def actions(self) -> np.ndarray:
        return self.vector.column("actions", self.position).astype(np.int64)

    @property
    def memories(self) -> list[FloatArray]:
        return [self.vector.column(f"rule{role}_memory", self.position).copy() for role in range(len(self.model.rules))]

    @property
    def _present(self) -> FloatArray:
        return self._history.present[:, self.column]

    @property
    def counts(self) -> IntArray:
        return self._present[self._history.counts].astype(np.int64)

    @property
    def unsatisfied(self) -> int:
        return int(self._present[UNSATISFIED])

    @property
    def last_change(self) -> int:
        return int(self._history.last_change[self.column])

    @property
    def all_changes(self) -> int:
        return int(self._history.sums[CHANGES, self.column] + self._present[CHANGES])

    @property
    def may_change(self) -> int:
        return int(self.vector.movers[self.position])

    @property
    def is_deterministic(self) -> bool:
        """Ties may still be broken by chance, which `snapshot` allows for."""
        settings, kinds = self.realization.settings, {rule.kind for rule in self.model.rules}
        if settings.update != "sync" or settings.q < 1 or self._errs:
            return False
        if "revising" in kinds and self._last_random_round == self.round > _FIRST_DRAWS:
            return False
        return kinds <= {"best_response", "imitate_best", "revising"}

    @property
    def only_improves(self) -> bool:
        improves = not self.is_noisy and all(rule.kind == "best_response" for rule in self.model.rules)
        return improves and not self.network.directed and self.model.game.has_potential

    def snapshot(self) -> np.ndarray:
        return np.concatenate([[self._last_random_round], self.actions(), *(each.ravel() for each in self.memories)])

    def count_sums(self, times: IntArray, /) -> Any:
        return self._sums_at(times)[self._history.counts]

    def count_squares(self, times: IntArray, /) -> FloatArray:
        return self._sums_at(times)[self._history.squares]

    def changes(self, times: IntArray, /) -> Any:
        present = self._history.present_at[np.searchsorted(RECORD_TIMES, times), CHANGES, self.column]
        return self._sums_at(times)[CHANGES] + present

    def recorded(self, times: int) -> np.ndarray:
        rows = self._history.present_at[:times, :, self.column].copy()
        rows[RECORD_TIMES[:times] > self._played] = self._present
        return rows[:, UNSATISFIED : self._history.counts.stop].T

    def totals(self, with_present: bool = False) -> Totals:
        sums = self._history.sums[:, self.column] + self._present
        totals = self._totals(self._played + 1, sums, self.vector.column("cooperated", self.position))
        unplayed = self.round - self._played + with_present - 1
        return totals.plus(self.averaged(None), unplayed) if unplayed else totals

    def averaged(self, window: tuple[Totals, Totals] | None) -> Totals:
        if window:
            return window[1].plus(window[0], -1)
        return self._totals(1, self._present, self.model.actions.cooperates(self.actions()))

    def _sums_at(self, times: IntArray) -> FloatArray:
        return self._history.sums_at[np.searchsorted(RECORD_TIMES, times), :, self.column].T

    def _totals(self, rounds: int, sums: FloatArray, cooperated: np.ndarray) -> Totals:
        network, minority, counts = self.network, self.realization.minority, sums[self._history.counts]
        if self.model.follows_players:
            cooperated = cooperated.astype(np.float64)
        else:  # the first player stands for all
            cooperated = counts[list(self.model.actions.cooperative)].sum(keepdims=True)
        return Totals(
            round=rounds,
            counts=counts.copy(),
            unsatisfied=sums[UNSATISFIED],
            payoff=sums[PAYOFF],
            moments=sums[self._history.moments].copy(),
            cooperators_by_degree=np.bincount(network.degrees[: cooperated.size], cooperated),
            influence=0.0 if network.is_plain else (network.watchers.strengths[: cooperated.size] * cooperated).sum(),
            minority_cooperators=cooperated[minority.members].sum() if minority else 0,
        )
