"""A checked point: the objects that are played, and the key under which their result is stored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

import netgames
from netgames.engine import KERNEL_VERSION, PLATEAU_VERSION
from netgames.engine.settings import Settings
from netgames.errors import InputError
from netgames.model.games import player_parameters
from netgames.model.rules import law_of
from netgames.networks.topology import Topology
from netgames.results.params import is_path
from netgames.results.records import Param
from netgames.study.failures import users_code
from netgames.study.input_files import numbered_players
from netgames.study.players import Players
from netgames.study.starts import Start
from netgames.study.values import Config, as_param, digest

UNIDENTIFIED = "unidentified"


@dataclass(frozen=True, eq=False)
class Part:
    """What makes a game, a rule, a network or a measure: a class or a function, with its arguments bound."""

    label: str  # such as game=coordination
    make: Callable[..., Any]
    spec: Config  # `_target_` and the arguments
    sources: dict[str, str]  # fingerprints of the user's code
    fingerprint: Callable[[], Mapping[str, str | None]]  # takes them again, in a job
    names: dict[str, str] = field(default_factory=dict)  # for each of its params, such as c, the argument's name

    @cached_property
    def made(self) -> Any:
        return self.remade({})

    @property
    def is_identified(self) -> bool:
        return not any(value.startswith(UNIDENTIFIED) for value in self.sources.values())

    def has_changed(self) -> bool:
        """Whether this process runs other code than the one that made the part."""
        return any(now and now != self.sources.get(name) for name, now in self.fingerprint().items())

    def __getstate__(self) -> Config:
        """A job makes its own."""
        return {name: value for name, value in vars(self).items() if name != "made"}

    def remade(self, changes: Config) -> Any:
        """With other values for some of its params."""
        params = {name: key for key, name in self.names.items()}
        with users_code(self.label, lambda name: params.get(name, name)):
            return self.make(**{self.names[key]: value for key, value in changes.items()})


class Stream(IntEnum):
    """Each depends only on the seed and the realization, so points share their networks and starts."""

    NETWORK, START, PLAY, PLAYERS, BLOCK_START, BLOCK_PLAY = range(6)


@dataclass(frozen=True, eq=False)
class Point:
    values: Config  # each group's option, and the dotted keys that apply
    shown: Config  # further params, which determine nothing: a user's own keys, and swept options that are idle
    config: str  # YAML that repeats it
    game: Part
    rule: Part
    topology: Topology
    start: Start
    players: Players | None
    measures: dict[str, Part]
    settings: Settings
    realizations: int
    seed: int
    ame: bool | None
    animate: bool

    @cached_property
    def params(self) -> dict[str, Param]:
        return {key: as_param(value) for key, value in (self.values | self.shown).items() if value is not None}

    @cached_property
    def key(self) -> str:
        """A hash of all that determines the numbers. Changing what goes in orphans every stored result."""
        params = {key: value for key, value in self.params.items() if key in self.values and not is_path(key)}
        identity = {
            "params": params,
            "game": self.game.spec,
            "rule": self.rule.spec,
            "sources": self.game.sources | self.rule.sources,
            "topology": self.topology.identity,
            "start": self.start.identity,
            "versions": self._determining_versions,
        }
        inherited = getattr(self.rule.made, "_law", None)
        later = {
            # Format 1 played such a subclass as its parent, and those results must not be reused.
            "own_law": inherited and inherited() != law_of(self.rule.made),
            "players": self.players and self.players.identity,
            "measures": {name: [part.spec, part.sources] for name, part in self.measures.items()},
        }
        return digest(identity | {name: value for name, value in later.items() if value})

    @cached_property
    def has_unequal_players(self) -> bool:
        if self.players or not player_parameters(self.game.made, self.topology.n):
            return bool(self.players)
        from netgames.engine.payoffs import Formulas, prepare  # loads numba

        try:  # n numbers may also be a table that the game reads by s or k
            return isinstance(prepare(numbered_players(self.topology.n), self.game.made, self.rule.made), Formulas)
        except InputError:
            return True

    @property
    def parts(self) -> list[Part]:
        made_by = getattr(self.topology, "part", None)
        return [self.game, self.rule, *([made_by] if made_by else []), *self.measures.values()]

    @property
    def versions(self) -> dict[str, str]:
        return {"netgames": netgames.__version__, **self._determining_versions, "plateau": str(PLATEAU_VERSION)}

    @cached_property
    def _determining_versions(self) -> dict[str, str]:
        return {"kernel": str(KERNEL_VERSION), **self.topology.versions, **self.start.versions(self.topology)}

    def network_seed(self, realization: int) -> int:
        entropy = np.random.SeedSequence(self.seed, spawn_key=(realization, Stream.NETWORK))
        return int(entropy.generate_state(1, np.uint64)[0]) if self.topology.is_random else 0

    def rng(self, stream: Stream, realization: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(realization, stream)))


def by_network(points: list[Point]) -> list[Point]:
    """Points that share networks, side by side, so that the bounded cache never drops one that is still needed."""
    groups: dict[tuple[str, int], list[Point]] = {}
    for point in points:
        groups.setdefault((digest(point.topology.identity), point.seed), []).append(point)
    return [point for group in groups.values() for point in group]
