"""One realization's arrays, the calls into the kernels that advance them, and what the stops may read of them."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from netgames.arrays import BoolArray, FloatArray, IntArray
from netgames.engine.paths import path_of
from netgames.engine.payoffs import Formulas
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.run import Watch
from netgames.engine.settings import Settings
from netgames.engine.sparse import rounds
from netgames.engine.sparse.births import new_births
from netgames.engine.sparse.candidates import empty_candidates
from netgames.engine.sparse.from_formulas import from_formulas
from netgames.engine.sparse.from_tables import from_tables
from netgames.engine.sparse.parts import Setup
from netgames.engine.sparse.rng import new_rng
from netgames.engine.sparse.schedules import Async, Schedule, Sync, SyncWithNeighbours
from netgames.engine.sparse.state import new_state
from netgames.engine.totals import Totals
from netgames.errors import ParameterError
from netgames.model.rules import Rule, law_of
from netgames.model.tables import Tables
from netgames.networks.network import Network

_POWERS = (1, 2, 4)


class Population:
    """A `summary.Stopped`, where its members are described."""

    memories = ()

    def __init__(
        self,
        network: Network,
        payoffs: Tables | Formulas,
        rule: Rule,
        settings: Settings,
        start: np.ndarray,
        frozen: np.ndarray | None,
        rng: np.random.Generator,
        watch: Watch | None = None,
    ) -> None:
        if settings.window and (settings.burn_in + settings.window) * network.n >= 2**62:
            raise ParameterError("window", settings.window, "is too long to count for this many players; shorten it")
        self.network, self.n, self.settings, self._watch = network, network.n, settings, watch
        self.tables = payoffs if isinstance(payoffs, Tables) else None
        law = law_of(rule)
        path = path_of(law, settings.update, has_tables=self.tables is not None)
        self.setup = setup = Setup(path, network, rule, law, settings.epsilon, start)
        self.parts = from_tables(setup, payoffs) if isinstance(payoffs, Tables) else from_formulas(setup, payoffs)
        self.state = new_state(network, self.parts.records)
        self.counters: Any = self.state.counters[0]
        self.candidates = empty_candidates(self.n, self.parts.levels, settings.pace, frozen, new_rng(rng))
        self.history = np.empty((RECORD_TIMES.size, len(rounds.HISTORY_COLUMNS)), np.int64)
        self.arguments = (self.state, self.candidates, self.parts.cache, self.parts.neighbour_rule, self._schedule())
        self.at_rest, self.is_noisy = False, law.is_noisy or settings.epsilon > 0
        self._switch = self.tables.switch if self.tables else None
        self.is_known_in_full = self._switch is not None
        rounds.begin(self.state, self.candidates, self.parts.cache)

    def _schedule(self) -> Schedule:
        if self.setup.path.neighbour_rule == "birth_death":
            return new_births(self.network, float(self.setup.law.scale or 0), self.parts.payoff_range)
        if self.settings.update == "async":
            return Async()
        return (SyncWithNeighbours if self.setup.path.neighbour_rule else Sync)(self.settings.q)

    def play(self, until: int) -> None:
        """Play to round `until`, or to rest. If it is at rest already, the rounds pass without a change."""
        if self.at_rest:
            self._pass_at_rest(until)
        while not self.at_rest:
            self.at_rest, _ = rounds.play(*self.arguments, self.history, until)
            self.setup.raise_any_fault()
            if self._watch:
                self._watch(self.round)
            if self.round >= until:
                break
        if self.settings.window and self.round == self.settings.burn_in:
            # Count these afresh, so that earlier rounding errors stay out of the window's averages.
            for name in ("payoff", "payoff_sum", "influence", "influence_sum"):
                self.counters[name] = 0

    def _pass_at_rest(self, until: int) -> None:
        counters, passed = self.counters, until - self.round
        rows = slice(int(counters["recorded"]), int(np.searchsorted(RECORD_TIMES, until, side="right")))
        self.history[rows] = [counters[name] for name in ("cooperators", "unsatisfied", "cooperators_sum", "changes")]
        self.history[rows, rounds.COOPERATORS_SUM] += (RECORD_TIMES[rows] - self.round) * counters["cooperators"]
        for name in ("cooperators", "unsatisfied", "payoff", "influence"):
            counters[f"{name}_sum"] += passed * counters[name]
        for power in _POWERS:
            counters[f"lead_{power}_sum"] += passed * self._lead**power
        counters["round"], counters["recorded"] = until, rows.stop

    def kick(self, until: int, movable: np.ndarray) -> None:
        rounds.kick(*self.arguments, self.history, until, movable, self.settings.kicks)
        self.at_rest = False

    def actions(self) -> np.ndarray:
        return (self.state.records & 1).astype(np.int64)

    def payoffs(self) -> FloatArray:
        if self.tables is None:
            return self.situations()[0]
        return self.tables.payoff.take(self.state.records.astype(np.uint32, copy=False))

    def situations(self) -> tuple[FloatArray, BoolArray]:
        """Each player's payoff, and whether it is unsatisfied."""
        found = np.empty(self.n), np.empty(self.n, bool)
        rounds.read_players(self.state, self.parts.cache, *found)
        return found

    # The rest is for the stops and the summary.

    @property
    def round(self) -> int:
        return int(self.counters["round"])

    @property
    def counts(self) -> IntArray:
        cooperators = int(self.counters["cooperators"])
        return np.array([self.n - cooperators, cooperators])

    @property
    def unsatisfied(self) -> int:
        return int(self.counters["unsatisfied"])

    @property
    def may_change(self) -> int:
        return int(self.candidates.size.sum())

    @property
    def revives(self) -> bool:
        return bool(self.settings.epsilon or (self._switch is not None and self._switch.all()))

    @property
    def is_deterministic(self) -> bool:
        family, settings = self.setup.law.family, self.settings
        if settings.update != "sync" or settings.q < 1:
            return False
        if family != "switching":
            return family == "best" and settings.epsilon in (0, 1)
        if self._switch is None:
            return not self.parts.cache.observed[0]["is_random"]
        return not ((self._switch > 0) & (self._switch < 1)).any()

    @property
    def only_improves(self) -> bool:
        if self.setup.law.family != "switching" or self._has_one_sided_ties:
            return False
        if self.tables and self._switch is not None:
            return not self._switch[self.tables.gain <= 0].any()
        return not (self.parts.cache.observed[0]["is_losing"] or self.parts.cache.has_opposed_players())

    @cached_property
    def _has_one_sided_ties(self) -> bool:
        network, names = self.network, ("indptr", "indices", "weights")
        return network.directed and not all(
            np.array_equal(getattr(network, name), getattr(network.watchers, name)) for name in names
        )

    def count_sums(self, times: IntArray, /) -> IntArray:
        cooperators = self.history[np.searchsorted(RECORD_TIMES, times), rounds.COOPERATORS_SUM]
        return np.array([self.n * times - cooperators, cooperators])

    def changes(self, times: IntArray, /) -> IntArray:
        return self.history[np.searchsorted(RECORD_TIMES, times), rounds.CHANGES]

    def count_squares(self, times: IntArray, /) -> None:
        return None

    @property
    def last_change(self) -> int:
        return int(self.counters["last_change"])

    @property
    def all_changes(self) -> int:
        return int(self.counters["changes"])

    def recorded(self, times: int) -> np.ndarray:
        cooperators, unsatisfied = self.history[:times, [rounds.COOPERATORS, rounds.UNSATISFIED]].T
        return np.array([unsatisfied, self.n - cooperators, cooperators])

    def totals(self, with_present: bool = False) -> Totals:
        """Payoff and influence are counted from an arbitrary level, which `averaged` corrects."""
        counters, end = self.counters, self.round + with_present
        cooperators, unsatisfied, payoff, influence = [
            counters[f"{name}_sum"].item() + (counters[name].item() if with_present else 0)
            for name in ("cooperators", "unsatisfied", "payoff", "influence")
        ]
        leads = [counters[f"lead_{power}_sum"].item() + with_present * self._lead**power for power in _POWERS]
        by_degree = self.state.cooperators_by_degree * end - self.state.onsets_by_degree
        return self._totals(end, cooperators, unsatisfied, payoff, influence, leads, by_degree)

    def averaged(self, window: tuple[Totals, Totals] | None) -> Totals:
        counters, network, leads = self.counters, self.network, [self._lead**power for power in _POWERS]
        payoff = float(self.payoffs().sum())
        influence = 0.0 if network.is_plain else float((network.watchers.strengths * self.actions()).sum())
        if window is None:
            by_degree = self.state.cooperators_by_degree.copy()
            return self._totals(1, int(counters["cooperators"]), self.unsatisfied, payoff, influence, leads, by_degree)
        total = window[1].plus(window[0], -1)
        return replace(
            total,
            payoff=total.payoff + total.round * (payoff - counters["payoff"]),
            influence=total.influence + total.round * (influence - counters["influence"]),
        )

    @property
    def _lead(self) -> float:
        return abs(2.0 * self.counters["cooperators"].item() - self.n)

    def _totals(
        self,
        end: int,
        cooperators: int,
        unsatisfied: int,
        payoff: float,
        influence: float,
        leads: list[float],
        by_degree: IntArray,
    ) -> Totals:
        orders = [lead / float(self.n) ** power for lead, power in zip(leads, _POWERS, strict=True)]
        moments = np.array([(orders[1] - end) / 4 + cooperators / self.n, *orders])  # m² = 4ρ² − 4ρ + 1
        counts = np.array([self.n * end - cooperators, cooperators])
        return Totals(end, counts, unsatisfied, payoff, moments, by_degree, influence)

    def snapshot(self) -> np.ndarray:
        return self.state.records
