"""The pass over all players that measures a round. If lanes are few, several players fill the widest vector."""

from functools import reduce
from operator import or_

import numpy as np

from netgames.engine.choice import WIDEST
from netgames.engine.lanes.layout import Layout
from netgames.engine.lanes.state import State
from netgames.engine.native.program import Program
from netgames.engine.native.vectors import BOOL, REAL, Vector, choose, maximum, where

# The columns of a round's row in the log. The number who play each action but the first comes from PLAYING on.
CHANGES, PAYOFF, UNSATISFIED, PLAYING = range(4)
ABSENT = -1  # the action in a row of padding


def log_columns(actions: int) -> int:
    return PLAYING + actions - 1


def span_of(width: int, groups: str | None) -> int:
    """The players in a vector. Each member of a group needs a loop of its own."""
    return 1 if groups == "all" else WIDEST // width


def log_row(state: State, row: Vector, column: int, values: Vector) -> None:
    layout = state.layout
    state.program.array("log", REAL).store((row * log_columns(layout.actions) + column) * layout.width, values)


def measure(program: Program, layout: Layout, row: Vector) -> None:
    state, one = State(program, layout, span_of(layout.width, layout.groups)), State(program, layout)
    counts = [program.variable(state.zeros(np.int32)) for _ in range(layout.actions)]
    # Floats round, so they are added up in the same order at any width: in WIDEST sums, each of every WIDEST-th player.
    for part in program.range(0, WIDEST):
        one.set_row("sums", part, one.zeros())
    for player in program.range(0, state.n, state.span):
        x = state.action(player)
        payoffs = state.payoffs(player, x)
        is_present = x != ABSENT if layout.is_padded else ~state.zeros(BOOL)
        own, part = choose(x, payoffs), player & WIDEST - 1
        state.set_row("sums", part, state.row("sums", REAL, part) + where(is_present, own, 0))
        is_unsatisfied = is_present & (reduce(maximum, payoffs) - own > state.margin(own))
        for count, flag in zip(counts, [is_unsatisfied, *(x == a for a in range(1, layout.actions))], strict=True):
            count.value = where(flag, count.value + 1, count.value)
        if layout.cooperative:
            cooperates = reduce(or_, (x == action for action in layout.cooperative))
            time = state.row("cooperated", layout.time_type, player)
            state.set_row("cooperated", player, where(cooperates, time + 1, time))
    log_row(one, row, PAYOFF, _total(one, WIDEST))
    for column, count in enumerate(counts, UNSATISFIED):
        state.set_row("sums", program.index(0), count.value.astype(REAL))
        log_row(one, row, column, _total(one, state.span))


def _total(state: State, parts: int) -> Vector:
    total = state.program.variable(state.zeros())
    for part in state.program.range(0, parts):
        total.value += state.row("sums", REAL, part)
    return total.value
