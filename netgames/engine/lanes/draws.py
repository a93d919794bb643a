"""The random numbers of a round, which all lanes share.

Each is a function of the seed, the round, the step and its purpose, and never of the state. So a point's numbers do not
depend on its company, and a step's players are known early enough to fetch their rows ahead.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from netgames.engine.lanes.state import NEIGHBOURS, State
from netgames.engine.native.elementary import log
from netgames.engine.native.vectors import INDEX, REAL, Vector, minimum, where

BLOCK = 256  # steps that are drawn at a time
AHEAD = 8  # steps by which rows are fetched early
_ABREAST = 16  # steps in a vector of draws
_PURPOSES = 32
_ONE_BITS = int(np.float64(1).view(np.int64))

# For each draw, its purpose and how it follows from a uniform number. Two that share a purpose never serve one reviser.
DRAWS: dict[str, tuple[int, Callable[[Vector], Vector]]] = {
    "pick": (1, lambda u: u),
    "uniform": (2, lambda u: u),
    "logistic": (2, lambda u: log(u / (1 - u))),
    "errs": (3, lambda u: u),
    "mistake": (4, lambda u: u),
    **{f"gumbel{action}": (5 + action, lambda u: -log(-log(u))) for action in range(16)},
}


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
    """`names` are those of DRAWS that the rules need. With "pick", each turn has an `other` from that `side`."""

    def __init__(self, state: State, names: Iterable[str], round: Vector, side: str = NEIGHBOURS) -> None:
        self._state, self._program, self._names, self._side = state, state.program, sorted(set(names)), side
        seeds = [self._program.fixed("seed", np.uint64, word) for word in range(2)]
        self._keys = [_mix(seed + round.view(np.uint64) * _GOLDEN) for seed in seeds]
        self._players = self._program.array("players", INDEX)

    def in_turn(self, steps: Vector | None = None, goes_on: Callable[[], Vector] | None = None) -> Iterator[Turn]:
        """Uniform players, with replacement: so many `steps`, or as many blocks as `goes_on` asks for."""
        n, done = self._state.n.astype(REAL), self._program.variable(0)
        for _ in self._program.while_(goes_on or (lambda: done.value < steps)):
            self._fill(done.value, lambda u: u * n)
            yield from self._turns(self._program.index(BLOCK) if steps is None else minimum(steps - done.value, BLOCK))
            done.value += BLOCK

    def together(self) -> Iterator[Turn]:
        """Each player with the chance q, in order. The gaps between them are geometric."""
        program, n = self._program, self._state.n
        mean_gap, done, position = program.fixed("mean_gap", REAL), program.variable(0), program.variable(-1)
        for _ in program.while_(lambda: position.value < n - 1):
            self._fill(done.value, lambda u: minimum(-log(u) * mean_gap, n.astype(REAL)))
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
            self._players.store(index, player_of(self._uniform(steps, 0)).astype(np.int32))
            for name in self._names:
                purpose, transform = DRAWS[name]
                self._program.array(f"draw_{name}", REAL).store(index, transform(self._uniform(steps, purpose)))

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
        for index in self._program.range(0, count):
            if state.width > 1:
                self._prefetch(Turn(state, index + AHEAD), picks)
            yield Turn(state, index)

    def _prefetch(self, turn: Turn, picks: bool) -> None:
        state = self._state
        state.prefetch(turn.player)
        if picks:
            state.prefetch(turn.other)
        if state.layout.degree is not None:
            for _, neighbour in state.ties(NEIGHBOURS, turn.player, unrolled=True):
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
