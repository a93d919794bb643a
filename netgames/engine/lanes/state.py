"""The players' state as a program sees it: actions, counts of the neighbours' actions, and the payoffs that follow.

Each array has a row for each player, with its lanes side by side. `count1`, `count2` and so on hold the number, or
weight, of a player's neighbours who play each action but the first; in a game of groups they count the player too.
"""

from collections.abc import Iterator
from contextlib import nullcontext
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from netgames.engine.choice import WIDEST
from netgames.engine.lanes.layout import Layout
from netgames.engine.lanes.shared_formulas import SharedFormula
from netgames.engine.native.program import Array, Program
from netgames.engine.native.vector_formulas import evaluate
from netgames.engine.native.vectors import INDEX, REAL, Vector, choose, joined, maximum

# The two ends of a tie: those whom a player watches, and those who watch it.
NEIGHBOURS, WATCHERS = "neighbours", "watchers"


class State:
    """With a `span`, a vector holds the lanes of that many consecutive players."""

    def __init__(self, program: Program, layout: Layout, span: int = 1) -> None:
        self.program, self.layout, self.span, self.width = program, layout, span, span * layout.width
        self.n = program.fixed("n")
        self._counts = [program.array(f"count{action}", layout.count_type) for action in range(1, layout.actions)]

    def row(self, name: str, dtype: Any, player: Vector) -> Vector:
        return self._load(self.program.array(name, dtype), player)

    def set_row(self, name: str, player: Vector, values: Vector) -> None:
        self.program.array(name, values.dtype).store(player * self.layout.width, values)

    def zeros(self, dtype: Any = REAL) -> Vector:
        return self.program.constant(0, dtype, self.width)

    def action(self, player: Vector) -> Vector:
        return self.row("actions", np.int8, player)

    def edges(self, side: str, player: Vector) -> tuple[Vector, Vector]:
        """The first of a player's edges, and the one after its last."""
        if (degree := self.layout.degree) is not None:
            return player * degree, player * degree + degree
        starts = self.program.array(f"{side}_start", np.uint32)
        return starts[player], starts[player + 1]

    def ties(self, side: str, player: Vector, unrolled: bool = False) -> Iterator[tuple[Vector, Vector]]:
        """Each edge of a player, with the player at its other end. A short loop is faster `unrolled`."""
        (first, end), degree = self.edges(side, player), self.layout.degree if unrolled else None
        others = self.program.array(side, np.uint32)
        for edge in self.program.range(first, end) if degree is None else (first + step for step in range(degree)):
            yield edge, others[edge]

    def weight(self, side: str, edge: Vector) -> Vector | float:
        return self.program.array(f"{side}_weights", REAL)[edge] if self.layout.weights else 1.0

    def k(self, player: Vector) -> Vector:
        if self.layout.degree is not None:
            return self.program.constant(self.layout.degree, REAL)
        return self._for_all_lanes("k", REAL, player)

    def others(self, centre: Vector, x: Vector) -> list[Vector]:
        """For each action, how many play it around `centre`, apart from a member of its group who plays x."""
        counts = [self._load(array, centre) for array in self._counts]
        if self.layout.weights == "real":  # in whole units, so that a count returns to exactly 0
            counts.insert(0, self._for_all_lanes("total_units", INDEX, centre) - reduce(add, counts))
            return [count.astype(REAL) * self._for_all_lanes("unit", REAL, centre) for count in counts]
        return self._with_first(self._without(counts, x, 1) if self.layout.groups else counts, self.k(centre))

    def payoffs(self, player: Vector, x: Vector) -> list[Vector]:
        """What each action would pay a player who now plays x."""

        def around(centre: Vector) -> list[Vector]:
            return self.evaluate(self.layout.payoffs, player, *self.others(centre, x), self.k(centre))

        if self.layout.groups == "pooled":
            return self.evaluate(self.layout.payoffs, player, *self._pooled(player, x), self.k(player))
        if self.layout.groups != "all":
            return around(player)
        totals = [self.program.variable(payoff + self.zeros()) for payoff in around(player)]
        for _, centre in self.ties(NEIGHBOURS, player):
            for total, payoff in zip(totals, around(centre), strict=True):
                total.value += payoff
        return [total.value for total in totals]

    def earned(self, player: Vector) -> Vector:
        x = self.action(player)
        return choose(x, self.payoffs(player, x))

    def margin(self, payoff: Vector) -> Vector:
        """Payoffs within this of `payoff` differ from it only by rounding."""
        least, *part = self.evaluate(self.layout.rounding, None)
        return maximum(part[0] * abs(payoff), least) if part else least

    def change(self, player: Vector, new: Vector) -> Vector:
        """Give a player its new action, and return the lanes in which that differs."""
        old, kind = self.action(player), self.layout.count_type
        # With many lanes and few neighbours, adding zeros costs less than a branch that is often guessed wrong.
        changed, is_cheap = new != old, self.layout.degree is not None and self.layout.degree <= self.width // 2
        with nullcontext() if is_cheap else self.program.when(changed):
            self.set_row("actions", player, new)
            steps = [(new == a).astype(kind) - (old == a).astype(kind) for a in range(1, self.layout.actions)]
            if self.layout.groups:
                self._add(player, steps)
            for edge, watcher in self.ties(WATCHERS, player, unrolled=True):
                units = self.program.array("watchers_units", kind).load(edge, 1) if self.layout.weights else 1
                self._add(watcher, [step * units for step in steps])
        return changed

    def prefetch(self, player: Vector, with_action: bool = True) -> None:
        for array in [*[self.program.array("actions", np.int8)] * with_action, *self._counts]:
            array.prefetch(player * self.layout.width, self.width)

    def evaluate(self, formula: SharedFormula, player: Any, *inputs: Vector) -> list[Vector]:
        def read(operation: str, slot: int, *index: Vector) -> Vector:
            if operation == "input":
                return inputs[slot]
            if operation == "literal":
                return self.program.constant(slot, REAL)
            if operation == "constant":
                return self.program.fixed("constants", REAL, slot * WIDEST, self.width)
            if operation == "player":
                return self.row(f"array{slot}", REAL, player)
            table, width = self.program.array(f"array{slot}", REAL), self.layout.width
            rows = (index[0].astype(REAL) + self.zeros()).astype(INDEX).lanes()
            return joined([table[row * width + lane % width] for lane, row in enumerate(rows)])

        return evaluate(formula.steps, formula.outputs, read)

    def _load(self, array: Array, player: Vector) -> Vector:
        return array.load(player * self.layout.width, self.width)

    def _for_all_lanes(self, name: str, dtype: Any, player: Vector) -> Vector:
        values = self.program.array(name, dtype).load(player, self.span)
        return values if self.span == 1 else values.repeat(self.layout.width)

    def _add(self, player: Vector, steps: list[Vector]) -> None:
        for array, step in zip(self._counts, steps, strict=True):
            array.store(player * self.layout.width, self._load(array, player) + step)

    def _pooled(self, player: Vector, x: Vector) -> list[Vector]:
        """`others`, summed over all of a player's groups."""
        assert self.layout.degree is not None
        groups, lanes = self.layout.degree + 1, self.layout.width
        sums = [self.program.array(f"pooled{a}", self.layout.count_type) for a in range(1, self.layout.actions)]
        for offset in self.program.range(0, self.span):
            centres = [
                player + offset,
                *(centre for _, centre in self.ties(NEIGHBOURS, player + offset, unrolled=True)),
            ]
            counts = [reduce(add, (array.load(centre * lanes, lanes) for centre in centres)) for array in self._counts]
            for array, count in zip(sums, counts, strict=True):
                array.store(offset * lanes, count)
        counts = self._without([array.load(0, self.width) for array in sums], x, groups)
        return self._with_first(counts, self.k(player) * groups)

    def _without(self, counts: list[Vector], x: Vector, times: int) -> list[Vector]:
        return [count - (x == action).astype(count.dtype) * times for action, count in enumerate(counts, 1)]

    def _with_first(self, counts: list[Vector], total: Vector) -> list[Vector]:
        reals = [count.astype(REAL) for count in counts]
        return [total - reduce(add, reals), *reals]
