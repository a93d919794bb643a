"""The `players` group: one parameter of the game, with a value of its own for each player."""

from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from netgames.arrays import FloatArray
from netgames.errors import InputError, check_number
from netgames.networks.network import Network
from netgames.networks.topology import Topology
from netgames.parts import Kinds, arguments_of, settle
from netgames.study.input_files import InputFile, players_of
from netgames.study.values import Config


@dataclass(frozen=True)
class Players(Kinds):
    key: str  # as the user knows it, such as c or game.threshold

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

    def __post_init__(self) -> None:
        settle(self, path=InputFile.at(self.path))

    @property
    def values(self) -> Config:
        return {"key": self.key, "path": str(self.path.path)}

    @property
    def identity(self) -> Config:
        return super().identity | {"path": self.path.identity}

    @property
    def uses_mean(self) -> bool:
        return False

    def notes(self, topology: Topology) -> list[str]:
        values = self._table(topology)
        return [f"Read {self.path.path.name} as values of {self.key} from {values.min():g} to {values.max():g}."]

    def check(self, topology: Topology) -> None:
        self._table(topology)

    def column(self, topology: Topology, averaged: FloatArray) -> FloatArray:
        """As given, without the rounding of a mean."""
        return self._table(topology)

    def draw(self, network: Network, mean: float, rng: np.random.Generator) -> FloatArray:
        return self._table(network)

    def _table(self, source: Topology | Network) -> FloatArray:
        return _read(self.path, self.key, players_of(source)).copy()


@lru_cache(maxsize=1)
def _read(file: InputFile, key: str, network: Network) -> FloatArray:
    from netgames.readers import read_player_values

    values = read_player_values(file.path, network, key.rpartition(".")[2])
    file.check_unchanged()
    return values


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
