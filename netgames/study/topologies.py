"""The user's own networks: a file, a graph from Python, or a function of a seed."""

import inspect
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from netgames.errors import InputError, ParameterError, renaming
from netgames.networks import recipes  # noqa: F401 (declares the built-in kinds)
from netgames.networks.network import Network
from netgames.networks.ties import check_direction
from netgames.networks.topology import Topology
from netgames.parts import arguments_of, optional, settle
from netgames.readers import Reading, read_file
from netgames.readers.options import check_weights
from netgames.readers.problems import counted, listed, shown
from netgames.study.failures import users_code
from netgames.study.input_files import InputFile
from netgames.study.point import Part
from netgames.study.values import Config, flattened

_PROBED_DEGREES = 30
# A user's generator may seed Python's or numpy's global stream, which all threads share.
_ONE_AT_A_TIME = threading.Lock()


class _Sampled(Topology):
    """Known only by looking at one of its networks."""

    sample: Network

    @property
    def n(self) -> int:  # type: ignore[override]
        return self.sample.n

    @property
    def expected_edges(self) -> int:
        return self.sample.edge_count

    def sure_degrees(self, networks: int) -> list[int]:
        return np.flatnonzero(self.sample.degree_counts)[:_PROBED_DEGREES].tolist()

    def build(self, seed: int) -> Network:
        return self.sample


@dataclass(frozen=True, eq=False)
class FromFile(_Sampled, kind="file"):
    path: InputFile
    format: str = "auto"
    columns: tuple[Any, ...] | None = None
    weights: bool | int | str = optional(False)
    direction: str = optional("none")
    is_generated = False

    def __post_init__(self) -> None:
        pair = self.columns
        if pair is not None and not (
            isinstance(pair, list | tuple) and len(pair) == 2 and all(isinstance(end, str | int) for end in pair)
        ):
            raise ParameterError("columns", pair, "is not a pair of columns; write 'topology.columns=[from,to]'")
        settle(self, path=InputFile.at(self.path), format=str(self.format), columns=pair and tuple(pair))
        settle(self, weights=check_weights(self.weights), direction=check_direction(self.direction))

    @property
    def values(self) -> Config:
        return arguments_of(self) | {"path": str(self.path.path), "columns": self.columns and list(self.columns)}

    @property
    def identity(self) -> Config:
        return super().identity | {"path": self.path.identity}

    @property
    def versions(self) -> dict[str, str]:
        return {"reader": str(self._reading.version)}

    @property
    def sample(self) -> Network:  # type: ignore[override]
        return self._reading.network

    @property
    def notes(self) -> list[str]:
        return [self._reading.summary]

    @property
    def _reading(self) -> Reading:
        return _read(self.path, self.format, self.columns, self.weights, self.direction)

    def with_isolated(self, names: tuple[str, ...]) -> "FromFile":
        return _WithIsolated(**self.values, isolated=names)


@dataclass(frozen=True, eq=False)
class _WithIsolated(FromFile):
    """The file's network, and players without ties whom only the table of players names."""

    isolated: tuple[str, ...] = ()

    @property
    def values(self) -> Config:
        return {key: value for key, value in super().values.items() if key != "isolated"}

    @property
    def identity(self) -> Config:
        return super().identity | {"isolated": list(self.isolated)}

    @property
    def notes(self) -> list[str]:
        examples = listed([*map(shown, self.isolated)], 3)
        added = f"The table adds {counted(len(self.isolated), 'player')} without ties: {examples}."
        return [*super().notes, added]

    @property
    def _reading(self) -> Reading:
        return _read(self.path, self.format, self.columns, self.weights, self.direction, self.isolated)


@lru_cache(maxsize=2, typed=True)  # weights=true is not column 1
def _read(file: InputFile, *options: Any) -> Reading:
    with renaming(lambda key: f"topology.{key.removeprefix('topology.')}"):
        reading = read_file(file.path, *options)
    file.check_unchanged()
    return reading


@dataclass(frozen=True, eq=False)
class FromGraph(_Sampled):
    """Every realization plays on this one network."""

    network: Network
    conversion: Config
    is_generated = False

    @property
    def sample(self) -> Network:  # type: ignore[override]
        return self.network

    @property
    def values(self) -> Config:
        return self.conversion

    @property
    def identity(self) -> Config:
        return {"network": self.network.digest}


@dataclass(frozen=True, eq=False)
class FromFunction(_Sampled):
    """`part` has every argument but the seed. A function that takes none stands for one network."""

    part: Part

    @property
    def values(self) -> Config:
        return {key: value for key, value in flattened(self.part.spec) if not key.rpartition(".")[2].startswith("_")}

    @property
    def identity(self) -> Config:
        return {"function": self.part.spec, "sources": self.part.sources}

    @cached_property
    def is_random(self) -> bool:  # type: ignore[override]
        return seed_argument(self.part.make) is not None

    @cached_property
    def sample(self) -> Network:  # type: ignore[override]
        network = self.build(0)
        if network.digest != self.build(0).digest:
            raise InputError(
                f"{self.part.label} gives another network each time that it is called alike, so its results could "
                "not be repeated; draw every random number from an argument named seed (for igraph, call "
                "random.seed(seed) first)"
            )
        return network

    def build(self, seed: int) -> Network:
        name = seed_argument(self.part.make)
        with _ONE_AT_A_TIME, users_code(self.part.label):
            graph = self.part.make(**{name: seed % 2**31} if name else {})  # some libraries take no larger seed
        try:
            return Network.of(graph)
        except InputError as error:
            raise InputError(f"{self.part.label} returned no network: {error}") from None


def seed_argument(function: Callable[..., Any]) -> str | None:
    """`seed`, or else the only argument, if that has no value."""
    parameters = inspect.signature(function).parameters
    lone = len(parameters) == 1 and next(iter(parameters.values()))
    if lone and lone.default is lone.empty and lone.kind is lone.POSITIONAL_OR_KEYWORD:
        return lone.name
    return "seed" if "seed" in parameters else None
