"""A checked point: the objects that are played, and the key under which their result is stored."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
import yaml

import netgames
from netgames.engine import KERNEL_VERSION, PLATEAU_VERSION
from netgames.engine.settings import Settings
from netgames.errors import InputError
from netgames.model.games import player_parameters
from netgames.model.rules import law_of
from netgames.networks.topology import Topology
from netgames.results.format import DamagedFile
from netgames.results.params import is_path
from netgames.results.records import Param
from netgames.results.store import Store
from netgames.study.failures import users_code
from netgames.study.imports import Imports
from netgames.study.input_files import numbered_players
from netgames.study.players import Players
from netgames.study.starts import Start
from netgames.study.values import Config, as_param, digest, flattened, is_under, mapped, rounded

UNIDENTIFIED = "unidentified"


@dataclass(frozen=True, eq=False)
class Part:
    """What makes a game, a rule, a network or a measure: a class or a function, with its arguments bound."""

    label: str  # such as game=coordination
    make: Callable[..., Any]
    spec: Config  # `_target_` and the arguments
    sources: dict[str, str]  # fingerprints of the user's code
    fingerprint: Callable[[], Mapping[str, str | None]]  # takes them again, in a job
    params: dict[str, str] = field(default_factory=dict)  # for each argument, the param that sets it, such as c
    imports: Imports | None = None  # if it is the user's code, loaded from its files

    @cached_property
    def made(self) -> Any:
        return self.remade({})

    @property
    def names(self) -> dict[str, str]:
        """For each of its params, an argument that it sets."""
        return {param: name for name, param in self.params.items()}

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
        with users_code(self.label, lambda name: self.params.get(name, name)):
            return self.make(**{name: changes[param] for name, param in self.params.items() if param in changes})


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
    survival_level: float
    keyed_by_types: bool = False  # whether its key tells 1.0 from 1; see `keyed_for`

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
        varied = [name for name, param in self.game.params.items() if self.players and param == self.players.key]
        # Each is left out where it is empty, so that the points stored before it existed keep their keys.
        later = {
            # Format 1 played such a subclass as its parent, and those results must not be reused.
            "own_law": inherited and inherited() != law_of(self.rule.made),
            "players": self.players and self.players.identity,
            "measures": {name: [part.spec, part.sources] for name, part in self.measures.items()},
            # Format 2 gave the players' values to one of these arguments only.
            "varied": len(varied) > 1 and varied,
        }
        key = rounded(identity | {name: value for name, value in later.items() if value})
        # The built-in models take a gain of 1e-14 for a tie. A user's code may turn on the last digit, or on the type.
        if exact := [part.spec for part in self.parts if part.imports and rounded(part.spec) != part.spec]:
            key["exact"] = exact
        if self.keyed_by_types:
            key["floats"] = self._whole_floats(self.config)
        return digest(key)

    def keyed_for(self, store: Store | None) -> "Point":
        """Format 2 stored a user's game under one key for 1 and for 1.0. Whichever it played keeps that key."""
        if not (self.game.imports or self.rule.imports):
            return self
        stored = None
        with suppress(DamagedFile, OSError):
            stored = store and store.load(self.key)
        has_other_types = self._whole_floats(self.config) != (self._whole_floats(stored.config) if stored else [])
        return replace(self, keyed_by_types=True) if has_other_types else self

    def _whole_floats(self, config: str) -> list[str]:
        """Where a saved config gives the user's game or rule a float such as 1.0."""
        keys = tuple(param for part in (self.game, self.rule) if part.imports for param in part.params.values())
        return sorted(
            f"{key} {types}"
            for key, value in flattened(yaml.safe_load(config))
            if is_under(key, keys) and "True" in (types := str(mapped(value, _is_whole_float)))
        )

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
    def imports(self) -> Imports | None:
        return next((part.imports for part in self.parts if part.imports), None)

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


def _is_whole_float(value: object) -> bool:
    return isinstance(value, float) and value.is_integer()


def by_network(points: list[Point]) -> list[Point]:
    """Points that share networks, side by side, so that the bounded cache never drops one that is still needed."""
    groups: dict[tuple[str, int], list[Point]] = {}
    for point in points:
        groups.setdefault((digest(point.topology.identity), point.seed), []).append(point)
    return [point for group in groups.values() for point in group]
