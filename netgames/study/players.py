"""The `players` group: one parameter of the game, with a value of its own for each player."""

from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from netgames.arrays import FloatArray
from netgames.errors import InputError, ParameterError, check_number
from netgames.networks.network import Network
from netgames.networks.topology import Topology
from netgames.parts import Kinds, arguments_of, settle
from netgames.readers import PlayerColumn, read_player_values
from netgames.readers.options import as_column
from netgames.study.input_files import InputFile, players_of
from netgames.study.values import Config


@dataclass(frozen=True)
class Players(Kinds):
    key: str  # as the user knows it, such as c or game.threshold

    @classmethod
    def of(cls, values: Config) -> Self:
        return super().of({"heading" if key == "column" else key: value for key, value in values.items()})

    @property
    def values(self) -> Config:
        return arguments_of(self)

    @property
    def identity(self) -> Config:
        return {"kind": self.kind}

    @property
    def uses_mean(self) -> bool:
        """Whether the key's own value still counts."""
        return True

    def notes(self, topology: Topology) -> list[str]:
        return []

    def completed(self, topology: Topology) -> Topology:
        """With the players who have a value and no ties."""
        return topology

    def check(self, topology: Topology) -> None:
        """Refuse what cannot work, without generating a network."""

    def column(self, topology: Topology, averaged: FloatArray) -> FloatArray:
        """Each player's value as players.csv lists it, given its mean over the realizations."""
        return averaged

    @abstractmethod
    def draw(self, network: Network, mean: float, rng: np.random.Generator) -> FloatArray: ...


@dataclass(frozen=True)
class _Spread(Players):
    spread: float

    def __post_init__(self) -> None:
        settle(self, spread=check_number("spread", self.spread, at_least=0))


class Normal(_Spread, kind="normal"):
    def draw(self, network: Network, mean: float, rng: np.random.Generator) -> FloatArray:
        return mean + self.spread * rng.standard_normal(network.n)


class Uniform(_Spread, kind="uniform"):
    def draw(self, network: Network, mean: float, rng: np.random.Generator) -> FloatArray:
        return mean + self.spread * rng.uniform(-1, 1, network.n)


@dataclass(frozen=True)
class Tabled(Players, kind="file"):
    path: InputFile
    heading: str | int | None = None  # the key players.column

    def __post_init__(self) -> None:
        if self.heading is not None and as_column(self.heading) is None:
            raise ParameterError("column", self.heading, "names no column; give a header, or a number counted from 1")
        settle(self, path=InputFile.at(self.path))

    @property
    def values(self) -> Config:
        return {"key": self.key, "path": str(self.path.path), "column": self.heading}

    @property
    def identity(self) -> Config:
        return super().identity | {"path": self.path.identity}

    @property
    def uses_mean(self) -> bool:
        return False

    def notes(self, topology: Topology) -> list[str]:
        return [self._read(topology).summary]

    def completed(self, topology: Topology) -> Topology:
        if not topology.is_generated and (others := self._read(topology, adds=True).others):
            return topology.with_isolated(others)
        return topology

    def check(self, topology: Topology) -> None:
        self._table(topology)

    def column(self, topology: Topology, averaged: FloatArray) -> FloatArray:
        """As given, without the rounding of a mean."""
        return self._table(topology)

    def draw(self, network: Network, mean: float, rng: np.random.Generator) -> FloatArray:
        return self._table(network)

    def _table(self, source: Topology | Network) -> FloatArray:
        return self._read(source).values.copy()

    def _read(self, source: Topology | Network, adds: bool = False) -> PlayerColumn:
        return _read(self.path, players_of(source), self.heading, self.key, adds)


@lru_cache(maxsize=2)
def _read(file: InputFile, network: Network, column: str | int | None, key: str, adds: bool) -> PlayerColumn:
    found = read_player_values(file.path, network, column, key, adds)
    file.check_unchanged()
    return found


def share_out_of_range(values: FloatArray, usual: float, make: Callable[[float], object]) -> float:
    """The share of `values` whose game `make` would refuse or call unusual. The rest is one interval."""

    def is_refused(value: float) -> bool:
        try:
            return not getattr(make(float(value)), "is_usual", True)
        except InputError:
            return True

    ordered = np.sort(values)
    inside = next((value for value in (usual, *ordered[:: 1 + ordered.size // 64]) if not is_refused(value)), None)
    if inside is None:
        return 1.0
    sides = ordered[ordered < inside][::-1], ordered[ordered > inside]
    return sum(side.size - bisect_left(side, True, key=is_refused) for side in sides) / values.size
