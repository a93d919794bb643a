"""The one loop that plays every game under every rule and update."""

from collections.abc import Iterator

import numpy as np

from netgames.engine.lanes.draws import Draws, Turn
from netgames.engine.lanes.layout import Layout
from netgames.engine.lanes.measures import CHANGES, log_row, measure
from netgames.engine.lanes.rules import RULES, BirthDeath, Rule
from netgames.engine.lanes.state import NEIGHBOURS, WATCHERS, State
from netgames.engine.native.elementary import exp
from netgames.engine.native.program import Program
from netgames.engine.native.vectors import BOOL, INDEX, REAL, Vector, maximum, where

ROLES = MAJORITY, MINORITY, FROZEN = range(3)


def write_rounds(layout: Layout) -> Program:
    """Play the rounds from `span[0]` up to `span[1]`, with a row of the log for each. Round 0 is the start.

    On the first call, `span[2]` is the number of players, and `chosen` holds their actions.
    """
    program = Program()
    players = Players(State(program, layout))
    first, end, newcomers = (program.fixed("span", first=entry) for entry in range(3))
    for player in program.range(0, newcomers):  # the counts are built as all turn from the first action to their own
        players.state.change(player, players.state.row("chosen", np.int8, player))
    for round in program.range(first, end):
        changes = program.variable(players.state.zeros(np.int32))
        with program.when(round > 0):
            for player, action in players.revisions(round):
                changes.value += players.state.change(player, action).astype(np.int32)
        log_row(players.state, round - first, CHANGES, changes.value)
        with program.when(program.array("is_measured", np.int8)[round - first]):
            measure(program, layout, round - first)
    return program


def write_movers(layout: Layout) -> Program:
    """Count the players who may change in the present state. Where there are none, a lane is at rest."""
    program = Program()
    players = Players(state := State(program, layout))
    count = program.variable(state.zeros(np.int32))
    for player in program.range(0, state.n):
        for role, rule in enumerate(players.rules):
            errs = players.epsilon(rule, player) > 0
            if isinstance(rule, BirthDeath):  # only a birth brings a mistake
                errs &= state.k(player) > 0
            moves = rule.may_change(player, state.action(player)) | errs
            count.value += (players.has_role(player, role) & moves).astype(np.int32)
    program.array("movers", np.int32).store(0, count.value)
    return program


class Players:
    """Who revises in a round, and by which rule."""

    def __init__(self, state: State) -> None:
        self.state, self.program, self.layout = state, state.program, state.layout
        self.rules = [RULES[rule.kind](state, rule, f"rule{role}") for role, rule in enumerate(self.layout.rules)]
        self._errs = any(rule.epsilon.steps != (("literal", (), 0),) for rule in self.layout.rules)
        self._draws = [name for rule in self.rules for name in rule.draws] + ["errs", "mistake"] * self._errs

    def revisions(self, round: Vector) -> Iterator[tuple[Vector, Vector]]:
        """Players with their new actions. Each takes effect before the next is asked for."""
        state, program = self.state, self.program
        if isinstance(self.rules[0], BirthDeath):
            yield from self._births(Draws(state, self._draws, round, WATCHERS))
        elif self.layout.update == "async":
            for turn in Draws(state, self._draws, round).in_turn(state.n):
                yield turn.player, self.revise(turn, turn.player)
        else:
            revisers, count = program.array("revisers", np.uint32), program.variable(0)
            draws = Draws(state, self._draws, round)
            for turn in draws.together() if self.layout.update == "sync" else draws.everyone():
                state.set_row("chosen", count.value, self.revise(turn, turn.player))
                revisers.store(count.value, turn.player)
                count.value += 1
            for index in program.range(0, count.value):
                yield revisers[index], state.row("chosen", np.int8, index)

    def revise(self, turn: Turn, player: Vector) -> Vector:
        x = self.state.action(player)
        new = self.program.variable(x)
        for role, rule in enumerate(self.rules):
            with self.program.when(follows := self.has_role(player, role)):
                chosen = rule.choose(turn, x, follows)
                if self._errs:
                    count = self.layout.actions
                    other = chosen + 1 + (turn.draw("mistake") * (count - 1)).astype(np.int8)
                    other = where(other >= count, other - count, other)
                    chosen = where(turn.draw("errs") < self.epsilon(rule, player), other, chosen)
                new.value = where(follows, chosen, new.value)
        return new.value

    def has_role(self, player: Vector, role: int) -> Vector:
        if len(self.rules) == 1 and not self.layout.has_frozen:
            return ~self.state.zeros(BOOL)
        return self.state.row("roles", np.int8, player) == role

    def epsilon(self, rule: Rule, player: Vector) -> Vector:
        return self.state.evaluate(rule.layout.epsilon, player)[0]

    def _births(self, draws: Draws) -> Iterator[tuple[Vector, Vector]]:
        """A uniform player becomes the parent with a chance of its fitness over a bound, until each lane has had n.

        The bound is found afresh now and then, and in between it rises with every payoff that passes it.
        """
        state, program = self.state, self.program
        births, attempts = program.variable(state.zeros(INDEX)), program.variable(state.n)
        top = program.variable(state.zeros())
        for turn in draws.in_turn(goes_on=lambda: (births.value < state.n).any()):
            with program.when(attempts.value == state.n):
                attempts.value, top.value = program.index(0), program.constant(-np.inf, REAL)
                for player in program.range(0, state.n):
                    top.value = maximum(state.earned(player), top.value)
            attempts.value += 1
            parent, child = turn.player, turn.other
            fitness = exp(self.rules[0].numbers(parent)[0] * (state.earned(parent) - top.value))
            breeds = (births.value < state.n) & ~(turn.draw("uniform") >= fitness)  # even NaN must end the round
            births.value += breeds.astype(INDEX)
            x = state.action(child)
            new = where(breeds & (child != parent), self.revise(turn, child), x)
            with program.when(new != x):
                yield child, new
                for player in self._affected_by(child):
                    top.value = maximum(state.earned(player), top.value)

    def _affected_by(self, player: Vector) -> Iterator[Vector]:
        """Those whose payoffs depend on its action."""
        yield player
        for _, watcher in self.state.ties(WATCHERS, player):
            yield watcher
            if self.layout.groups in ("all", "pooled"):
                yield from (member for _, member in self.state.ties(NEIGHBOURS, watcher))
