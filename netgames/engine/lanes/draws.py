"""The random numbers of a round, which all lanes share.

Each is a function of the seed, the round, the step and its purpose, and never of the state. So a point's numbers do not
depend on its company, and a step's players are known early enough to fetch their rows ahead.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from netgames.engine.lanes.state import NEIGHBOURS, State
from netgames.engine.native.elementary import log
from netgames.engine.native.vectors import INDEX, REAL, Vector, maximum, minimum, where
from netgames.model.actions import MOST_ACTIONS

BLOCK = 256  # steps that are drawn at a time
AHEAD = 16  # steps by which rows are fetched early
_ABREAST = 16  # steps in a vector of draws
_PURPOSES = 32
_ONE_BITS = int(np.float64(1).view(np.int64))

# Each draw has a uniform number of its own. A reviser follows one rule, so those of different rules may share it.
PLAYER, PICK, CHOICE, ERRS, MISTAKE, GUMBEL = range(6)
_UNIFORM = {"pick": PICK, "uniform": CHOICE, "errs": ERRS, "mistake": MISTAKE}
DRAWS = [*_UNIFORM, "logistic", *(f"gumbel{action}" for action in range(MOST_ACTIONS))]


@dataclass(frozen=True)
class Turn:
    """One player's revision."""

    state: State
    index: Vector  # in its block

    @property
    def player(self) -> Vector:
        return self.state.program.array("players", INDEX)[self.index]

    @property
    def other(self) -> Vector:
        """A neighbour, drawn in proportion to its weight; the player itself if it has none."""
        return self.state.program.array("others", INDEX)[self.index]

    def draw(self, name: str) -> Vector:
        return self.state.program.array(f"draw_{name}", REAL)[self.index]


class Draws:
    """`names` are the kinds of DRAWS that the rules need. With "pick", each turn has an `other` from that `side`."""

    def __init__(self, state: State, names: Iterable[str], round: Vector, side: str = NEIGHBOURS) -> None:
        self._state, self._program, self._names, self._side = state, state.program, sorted(set(names)), side
        seeds = [self._program.fixed("seed", np.uint64, word) for word in range(2)]
        self._keys = [_mix(seed + round.view(np.uint64) * _GOLDEN) for seed in seeds]
        self._players = self._program.array("players", INDEX)

    def in_turn(self, steps: Vector | None = None, goes_on: Callable[[], Vector] | None = None) -> Iterator[Turn]:
        """Uniform players, with replacement: so many `steps`, or as many blocks as `goes_on` asks for."""
        n, done = self._state.n.astype(REAL), self._program.variable(0)
        for _ in self._program.while_(goes_on or (lambda: done.value < steps)):
            self._fill(done.value, lambda steps: self._uniform(steps, PLAYER) * n)
            yield from self._turns(self._program.index(BLOCK) if steps is None else minimum(steps - done.value, BLOCK))
            done.value += BLOCK

    def everyone(self) -> Iterator[Turn]:
        n = self._state.n
        for first in self._program.range(0, n, BLOCK):
            self._fill(first, lambda steps: minimum(steps, n - 1))
            yield from self._turns(minimum(n - first, BLOCK))

    def together(self) -> Iterator[Turn]:
        """Each player with the chance q, in order. The gaps between them are geometric."""
        program, n = self._program, self._state.n
        mean_gap, done, position = program.fixed("mean_gap", REAL), program.variable(0), program.variable(-1)
        for _ in program.while_(lambda: position.value < n - 1):
            self._fill(done.value, lambda steps: minimum(-log(self._uniform(steps, PLAYER)) * mean_gap, n.astype(REAL)))
            count = program.variable(0)
            for index in program.range(0, BLOCK):
                position.value += self._players[index] + 1
                self._players.store(index, minimum(position.value, n - 1))
                count.value += (position.value < n).astype(INDEX)
            yield from self._turns(count.value)
            done.value += BLOCK

    def _fill(self, first: Vector, player_of: Callable[[Vector], Vector]) -> None:
        abreast = Vector.constant(self._program.builder, range(_ABREAST), INDEX)
        for index in self._program.range(0, BLOCK, _ABREAST):
            steps = first + index + abreast
            self._players.store(index, player_of(steps).astype(np.int32))
            for kind in self._names:
                for name, values in self._drawn(kind, steps):
                    self._program.array(f"draw_{name}", REAL).store(index, values)

    def _drawn(self, kind: str, steps: Vector) -> Iterator[tuple[str, Vector]]:
        if kind in _UNIFORM:
            yield kind, self._uniform(steps, _UNIFORM[kind])
        elif kind == "logistic":
            u = self._uniform(steps, CHOICE)
            yield kind, log(u / (1 - u))
        else:
            # Gumbel noise is −log of an exponential, and only its differences count. The gaps between sorted uniform
            # numbers are exponentials over their sum, which saves half of the logarithms.
            cuts = [self._uniform(steps, GUMBEL + cut) for cut in range(self._state.layout.actions - 1)]
            for a, b in combinations(range(len(cuts)), 2):
                cuts[a], cuts[b] = minimum(cuts[a], cuts[b]), maximum(cuts[a], cuts[b])
            zero = self._program.constant(0, REAL)
            for action, (low, high) in enumerate(pairwise([zero, *cuts, zero + 1])):
                yield f"gumbel{action}", -log(high - low)

    def _uniform(self, steps: Vector, purpose: int) -> Vector:
        """Strictly between 0 and 1."""
        counter = (steps * _PURPOSES + purpose).view(np.uint64)
        word = _mix(counter * _GOLDEN + self._keys[0] ^ self._keys[1])
        return (word >> 12 | _ONE_BITS).view(REAL) - (1 - 2.0**-53)

    def _turns(self, count: Vector) -> Iterator[Turn]:
        state, picks = self._state, "pick" in self._names
        if picks:
            for index in self._program.range(0, count):
                self._program.array("others", INDEX).store(index, self._picked(Turn(state, index)))
        for index in self._program.range(0, AHEAD):
            self._prefetch(Turn(state, index), picks)
        for index in self._program.range(0, count):
            self._prefetch(Turn(state, index + AHEAD), picks)
            yield Turn(state, index)

    def _prefetch(self, turn: Turn, picks: bool) -> None:
        state = self._state
        if state.width == 1 or state.layout.update == "everyone":  # the rows are short, or come in order
            return
        state.prefetch(turn.player)
        for role, rule in enumerate(state.layout.rules):
            if numbers := rule.memory_size * state.width:
                self._program.array(f"rule{role}_memory", REAL).prefetch(turn.player * numbers, numbers)
        if picks:
            state.prefetch(turn.other)
        if state.layout.degree is not None:
            for player in (turn.player, turn.other) if picks and state.layout.groups == "pooled" else (turn.player,):
                for _, neighbour in state.ties(NEIGHBOURS, player, unrolled=True):
                    state.prefetch(neighbour, with_action=False)

    def _picked(self, turn: Turn) -> Vector:
        state, program, player = self._state, self._program, turn.player
        first, end = state.edges(self._side, player)
        if state.layout.weights:
            left = program.variable(turn.draw("pick") * program.array(f"{self._side}_total", REAL)[player])
            other = program.variable(player)
            for edge, candidate in state.ties(self._side, player):
                other.value = where(left.value >= 0, candidate, other.value)
                left.value -= state.weight(self._side, edge)
            return other.value
        edge = first + (turn.draw("pick") * (end - first).astype(REAL)).astype(INDEX)
        return where(first < end, program.array(self._side, np.uint32)[edge], player)


_GOLDEN = 0x9E3779B97F4A7C15


def _mix(word: Vector) -> Vector:
    """The output function of SplitMix64 (Steele, Lea and Flood, 2014)."""
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9
    word = (word ^ word >> 27) * 0x94D049BB133111EB
    return word ^ word >> 31
