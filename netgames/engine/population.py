"""One realization's arrays, and the calls into the kernels that advance them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from netgames.engine import rounds
from netgames.engine.board import BATCH, BATCH_EDGES, TALLY, Board
from netgames.engine.candidates import LEVELS, UNLISTED, empty_candidates
from netgames.engine.grid import GRID
from netgames.engine.imitation import imitation_tables
from netgames.engine.jit import BLOCK
from netgames.engine.measures import cells_of, neighbour_sums
from netgames.engine.settings import Settings
from netgames.engine.stream import new_stream
from netgames.engine.switching import switching_tables
from netgames.model.rules import Rule, law_of
from netgames.model.tables import Tables
from netgames.networks.network import Network


@dataclass(frozen=True)
class Sums:
    """Totals over the rounds before `round`. The difference of two gives the averages over a window."""

    round: int
    cooperators_by_degree: np.ndarray
    unsatisfied: int
    payoff: float


class Population:
    def __init__(
        self,
        network: Network,
        tables: Tables,
        rule: Rule,
        settings: Settings,
        start: np.ndarray,
        frozen: np.ndarray | None,
        rng: np.random.Generator,
    ) -> None:
        self.n, self.tables = network.n, tables
        records = cells_of(network, tables, start)
        switching = imitation = None
        if tables.switch is None:
            imitation, levels = imitation_tables(tables, law_of(rule), settings.epsilon), LEVELS
            records = _with_pulls(network, records, imitation.cells["weight"], start)
        else:
            switching = switching_tables(tables, tables.switch)
            level = switching.cells["level"]
            levels = 1 + int(level.max(where=level != UNLISTED, initial=0))
        degrees = network.degree_counts.size
        scratch = BATCH + BATCH_EDGES + degrees + BLOCK
        self.board = Board(
            network.indptr,
            network.indices,
            records,
            changers=np.empty(self.n + 1, np.uint32),
            neighbours=np.empty(scratch, np.uint32),
            owners=np.empty(scratch, np.uint32),
            seen=np.empty(scratch, records.dtype),
            running=np.empty(scratch, np.float64),
            cooperators_by_degree=np.zeros(degrees, np.int64),
            onsets_by_degree=np.zeros(degrees, np.int64),
            tallies=np.zeros(1, TALLY),
        )
        self.candidates = empty_candidates(self.n, levels, settings.q, frozen, new_stream(rng))
        self.history = np.empty((GRID.size, len(rounds.HISTORY_COLUMNS)), np.int64)
        self.tally: Any = self.board.tallies[0]
        self._arguments = (self.board, self.candidates, switching, imitation)
        rounds.begin(*self._arguments)

    @property
    def round(self) -> int:
        return int(self.tally["round"])

    def play(self, until: int, watch: Callable[[int], None] | None = None) -> bool:
        """Play to round `until`, or to rest. Return whether nobody can ever change again."""
        while True:
            at_rest, _ = rounds.play(*self._arguments, self.history, until)
            if watch:
                watch(self.round)
            if at_rest or self.round >= until:
                return at_rest

    def kick(self, until: int, movable: np.ndarray, kicks: int) -> None:
        rounds.kick(*self._arguments, self.history, until, movable, kicks)

    def state(self) -> np.ndarray:
        return (self.board.records & 1).astype(np.int64)

    def total_payoff(self) -> float:
        cells = self.board.records.astype(np.uint32, copy=False)
        return float(self.tables.payoff.take(cells).sum())

    def sums(self) -> Sums:
        by_degree = self.board.cooperators_by_degree * self.round - self.board.onsets_by_degree
        return Sums(self.round, by_degree, int(self.tally["unsatisfied_sum"]), float(self.tally["payoff_sum"]))


def _with_pulls(network: Network, cells: np.ndarray, weights: np.ndarray, state: np.ndarray) -> np.ndarray:
    weight = np.ascontiguousarray(weights).take(cells)
    pull = np.zeros(network.n, np.int64)
    for action in (0, 1):
        if weights[action::2].any():
            pull += neighbour_sums(network, weight * (state == action)) * (state != action)
    return (pull << 32) | cells
