"""One realization's arrays, and the calls into the kernels that advance them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from netgames.arrays import BoolArray, FloatArray
from netgames.engine import rounds
from netgames.engine.assembly import assemble
from netgames.engine.board import BATCH, BATCH_EDGES, FETCH_AHEAD, TALLY, Board
from netgames.engine.candidates import empty_candidates
from netgames.engine.grid import GRID
from netgames.engine.payoffs import Formulas
from netgames.engine.settings import Settings
from netgames.engine.stream import new_stream
from netgames.errors import ParameterError
from netgames.model.rules import Rule, is_noisy
from netgames.model.tables import Tables
from netgames.networks.network import Network


@dataclass(frozen=True)
class Sums:
    """Totals over the rounds before `round`. The difference of two gives the averages over a window."""

    round: int
    cooperators_by_degree: np.ndarray
    unsatisfied: int
    payoff: float
    influence: float


class Population:
    def __init__(
        self,
        network: Network,
        payoffs: Tables | Formulas,
        rule: Rule,
        settings: Settings,
        start: np.ndarray,
        frozen: np.ndarray | None,
        rng: np.random.Generator,
    ) -> None:
        if settings.window and (settings.burn_in + settings.window) * network.n >= 2**62:
            raise ParameterError("window", settings.window, "is too long to count for this many players; shorten it")
        self.network, self.n = network, network.n
        self.is_noisy = is_noisy(rule, settings.epsilon)
        self.tables = payoffs if isinstance(payoffs, Tables) else None
        self.parts = assemble(network, payoffs, rule, settings, start)
        watchers, degrees = network.watchers, network.degree_counts.size
        scratch = 2 * BATCH + BATCH_EDGES + watchers.degree_counts.size  # with room for blocks and fetches to overshoot
        self.board = Board(
            watchers.indptr,
            watchers.indices,
            network.indptr,
            self.parts.records,
            changers=np.empty(self.n + 1 + int(FETCH_AHEAD), np.uint32),
            neighbours=np.empty(scratch, np.uint32),
            owners=np.empty(scratch, np.uint32),
            seen=np.empty(scratch, self.parts.records.dtype),
            wakes=np.empty(scratch, np.uint8),
            running=np.empty(scratch, np.float64),
            cooperators_by_degree=np.zeros(degrees, np.int64),
            onsets_by_degree=np.zeros(degrees, np.int64),
            tallies=np.zeros(1, TALLY),
        )
        self.candidates = empty_candidates(self.n, self.parts.levels, settings.pace, frozen, new_stream(rng))
        self.history = np.empty((GRID.size, len(rounds.HISTORY_COLUMNS)), np.int64)
        self.tally: Any = self.board.tallies[0]
        self.arguments = (self.board, self.candidates, self.parts.ledger, self.parts.look, self.parts.clock)
        rounds.begin(self.board, self.candidates, self.parts.ledger)

    @property
    def round(self) -> int:
        return int(self.tally["round"])

    def play(self, until: int, watch: Callable[[int], None] | None = None) -> bool:
        """Play to round `until`, or to rest. Return whether nobody can ever change again."""
        while True:
            at_rest, _ = rounds.play(*self.arguments, self.history, until)
            self.parts.raise_any_fault()
            if watch:
                watch(self.round)
            if at_rest or self.round >= until:
                return at_rest

    def hold(self, until: int) -> None:
        """Pass the rounds up to `until` at rest."""
        tally, passed = self.tally, until - self.round
        rows = slice(int(tally["recorded"]), int(np.searchsorted(GRID, until, side="right")))
        self.history[rows] = [tally[name] for name in ("cooperators", "unsatisfied", "cooperators_sum", "changes")]
        self.history[rows, rounds.COOPERATORS_SUM] += (GRID[rows] - self.round) * tally["cooperators"]
        for name in ("cooperators", "unsatisfied", "payoff", "influence"):
            tally[f"{name}_sum"] += passed * tally[name]
        tally["round"], tally["recorded"] = until, rows.stop

    def forget_floats(self) -> None:
        """Count payoffs and influence from now, so that earlier rounding errors stay out of a later average."""
        for name in ("payoff", "payoff_sum", "influence", "influence_sum"):
            self.tally[name] = 0

    def kick(self, until: int, movable: np.ndarray, kicks: int) -> None:
        rounds.kick(*self.arguments, self.history, until, movable, kicks)

    def state(self) -> np.ndarray:
        return (self.board.records & 1).astype(np.int64)

    def payoffs(self) -> FloatArray:
        if self.tables is None:
            return self.situations()[0]
        return self.tables.payoff.take(self.board.records.astype(np.uint32, copy=False))

    def situations(self) -> tuple[FloatArray, BoolArray]:
        """Each player's payoff, and whether it is unsatisfied."""
        found = np.empty(self.n), np.empty(self.n, bool)
        rounds.look_over(self.board, self.parts.ledger, *found)
        return found

    def sums(self, with_present: bool = False) -> Sums:
        tally, end = self.tally, self.round + with_present
        unsatisfied, payoff, influence = (
            tally[f"{name}_sum"] + with_present * tally[name] for name in ("unsatisfied", "payoff", "influence")
        )
        by_degree = self.board.cooperators_by_degree * end - self.board.onsets_by_degree
        return Sums(end, by_degree, int(unsatisfied), float(payoff), float(influence))
