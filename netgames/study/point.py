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
from netgames.engine.choice import LANES_VERSION, gains_by_lanes, needs_lanes
from netgames.engine.paths import kernel_version
from netgames.engine.settings import Settings
from netgames.errors import InputError
from netgames.model.actions import Actions, actions_of
from netgames.model.parameters import player_parameters
from netgames.model.rules import law_of
from netgames.networks.network import Network
from netgames.networks.topology import Topology
from netgames.results.format import DamagedFile
from netgames.results.params import is_path
from netgames.results.records import Param
from netgames.results.store import Store
from netgames.study.failures import users_code
from netgames.study.imports import Imports
from netgames.study.input_files import numbered_players
from netgames.study.players import Players, share_out_of_range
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

    NETWORK, START, PLAY, PLAYERS, BLOCK_START, BLOCK_PLAY, MINORITY = range(7)


@dataclass(frozen=True)
class MinorityRule:
    rule: Part
    share: float
    choose: str
    epsilon: float


@dataclass(frozen=True)
class Ramp:
    """A point's place on a ramp."""

    step: int
    after: str  # the key of the point whose last states it starts from; empty for the first
    history: str  # that point's `key_of_any_size`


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
    minority: MinorityRule | None = None
    sample_every: int | None = None
    equilibria: bool = False
    ramp: Ramp | None = None
    keyed_by_types: bool = False  # whether its key tells 1.0 from 1; see `keyed_for`

    @cached_property
    def params(self) -> dict[str, Param]:
        return {key: as_param(value) for key, value in (self.values | self.shown).items() if value is not None}

    @cached_property
    def key(self) -> str:
        """A hash of all that determines the numbers. Changing what goes in orphans every stored result."""
        return self._digest(self.params)

    @cached_property
    def key_of_any_size(self) -> str:
        """The same for ensembles that differ only in their number of realizations."""
        return self._digest(self.params | {"realizations": 0})

    def _digest(self, params: dict[str, Param]) -> str:
        params = {key: value for key, value in params.items() if key in self.values and not is_path(key)}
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
            "own_law": inherited and inherited().family != "switching" and inherited() != law_of(self.rule.made),
            "players": self.players and self.players.identity,
            "measures": {name: [part.spec, part.sources] for name, part in self.measures.items()},
            # Format 2 gave the players' values to one of these arguments only.
            "varied": len(varied) > 1 and varied,
            "minority": self.minority and [self.minority.rule.spec, self.minority.rule.sources],
            "ramp": self.ramp and self.ramp.history,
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
        if not any(part.imports for part in self._models):
            return self
        stored = None
        with suppress(DamagedFile, OSError):
            stored = store and store.load(self.key)
        has_other_types = self._whole_floats(self.config) != (self._whole_floats(stored.config) if stored else [])
        return replace(self, keyed_by_types=True) if has_other_types else self

    @property
    def _models(self) -> list[Part]:
        return [self.game, self.rule, *([self.minority.rule] if self.minority else [])]

    def _whole_floats(self, config: str) -> list[str]:
        """Where a saved config gives the user's game or rule a float such as 1.0."""
        keys = tuple(param for part in self._models if part.imports for param in part.params.values())
        return sorted(
            f"{key} {types}"
            for key, value in flattened(yaml.safe_load(config))
            if is_under(key, keys) and "True" in (types := str(mapped(value, _is_whole_float)))
        )

    @cached_property
    def actions(self) -> Actions:
        return actions_of(self.game.made)

    @cached_property
    def needs_lanes(self) -> bool:
        has_unequal_rules = bool(self.players and self.players.key not in self.game.names)
        return has_unequal_rules or needs_lanes(self.game.made, self.rule.made, self.topology.n, bool(self.minority))

    @cached_property
    def plays_in_lanes(self) -> bool:
        return self.needs_lanes or gains_by_lanes(self.game.made, self.rule.made, self.settings, self.topology.n)

    def players_values(self, network: Network, realization: int) -> Config:
        """`players.key`, with each player's value. Empty where players are equal."""
        if not (players := self.players):
            return {}
        return {players.key: players.draw(network, self._usual_value, self.rng(Stream.PLAYERS, realization))}

    def models(self, values: Config) -> tuple[Any, Any, Any]:
        """The game, the rule and the minority's rule, with these values for their params."""
        game, rule, *other = (part.remade(values) if part.names.keys() & values else part.made for part in self._models)
        return game, rule, other[0] if other else None

    def share_outside(self, values: Config) -> float:
        """Of the players, whose value of `players.key` is outside its usual range."""
        for key, each in values.items():
            return share_out_of_range(each, self._usual_value, lambda value, key=key: self.models({key: value})[0])  # type: ignore[misc]
        return 0.0

    @property
    def _usual_value(self) -> float:
        assert self.players
        return next(part.spec[part.names[self.players.key]] for part in self.parts if self.players.key in part.names)

    @cached_property
    def has_unequal_players(self) -> bool:
        if self.needs_lanes:
            return bool(self.players or any(player_parameters(each, self.topology.n) for each in self.models({})))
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
        return [*self._models, *([made_by] if made_by else []), *self.measures.values()]

    @property
    def imports(self) -> Imports | None:
        return next((part.imports for part in self.parts if part.imports), None)

    @property
    def versions(self) -> dict[str, str]:
        lanes = {"lanes": str(LANES_VERSION)} if self.plays_in_lanes else {}
        return {
            "netgames": netgames.__version__,
            **self._determining_versions,
            "plateau": str(PLATEAU_VERSION),
            **lanes,
        }

    @cached_property
    def _determining_versions(self) -> dict[str, str]:
        kernel = str(KERNEL_VERSION) if self.needs_lanes else kernel_version(self.rule.made, self.settings.update)
        # A point that an earlier release played on the sparse engine has the same law, so it is reused.
        kernel += f" lanes {LANES_VERSION}" * (LANES_VERSION > 1 and self.plays_in_lanes)
        return {"kernel": kernel, **self.topology.versions, **self.start.versions(self.topology)}

    def network_seed(self, realization: int) -> int:
        entropy = np.random.SeedSequence(self.seed, spawn_key=(realization, Stream.NETWORK))
        return int(entropy.generate_state(1, np.uint64)[0]) if self.topology.is_random else 0

    def rng(self, stream: Stream, realization: int) -> np.random.Generator:
        step = [self.ramp.step] if self.ramp and self.ramp.step and stream == Stream.PLAY else []
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(realization, stream, *step)))


def _is_whole_float(value: object) -> bool:
    return isinstance(value, float) and value.is_integer()


def network_of(point: Point) -> tuple[str, int]:
    """The same for points that share their networks."""
    return digest(point.topology.identity), point.seed


def by_network(points: list[Point]) -> list[Point]:
    """Points that share networks, side by side, so that the bounded cache never drops one that is still needed."""
    groups: dict[tuple[str, int], list[Point]] = {}
    for point in points:
        groups.setdefault(network_of(point), []).append(point)
    return [point for group in groups.values() for point in group]
