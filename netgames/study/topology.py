"""Where a point's networks come from: a generator, or a file."""

import sys
from dataclasses import asdict, dataclass, fields
from functools import lru_cache
from typing import Any

from netgames.errors import InputError, ParameterError
from netgames.networks import GENERATOR_VERSION, recipes
from netgames.networks.cache import NetworkCache
from netgames.networks.network import Network
from netgames.study.input_files import InputFile
from netgames.study.seeds import network_seed
from netgames.study.values import Config, digest

_RECIPES: dict[str, type[recipes.Recipe]] = {
    "er": recipes.ErdosRenyi,
    "sf": recipes.ScaleFree,
    "sf_correlated": recipes.CorrelatedScaleFree,
    "regular": recipes.RandomRegular,
    "ba": recipes.BarabasiAlbert,
    "ws": recipes.WattsStrogatz,
    "lattice": recipes.Lattice,
}
_KEYS = {"kind", "path", "format", "columns", *(field.name for kind in _RECIPES.values() for field in fields(kind))}


@dataclass(frozen=True)
class Generated:
    kind: str
    recipe: recipes.Recipe

    @property
    def values(self) -> Config:
        return asdict(self.recipe)

    @property
    def identity(self) -> Config:
        return {"kind": self.kind, **self.values}

    @property
    def versions(self) -> dict[str, str]:
        return {"generator": str(GENERATOR_VERSION)}

    @property
    def n(self) -> int:
        return self.recipe.n

    @property
    def edges(self) -> int:
        return self.recipe.expected_edges

    def network(self, seed: int, realization: int, cache: NetworkCache) -> Network:
        own_seed = network_seed(seed, realization) if self.recipe.is_random else 0
        return cache.get(f"{digest(self.identity)} {own_seed}", lambda: self.recipe.build(own_seed))


@dataclass(frozen=True)
class FromFile:
    """The file is read only once its size or its network is asked for."""

    file: InputFile
    format: str
    columns: tuple[Any, ...] | None

    @property
    def values(self) -> Config:
        return {"path": str(self.file.path), "format": self.format, "columns": self.columns and list(self.columns)}

    @property
    def identity(self) -> Config:
        return self.values | {"kind": "file", "path": self.file.identity}

    @property
    def versions(self) -> dict[str, str]:
        from netgames.networks.readers import READER_VERSION

        return {"reader": str(READER_VERSION)}

    @property
    def n(self) -> int:
        return self.read().n

    @property
    def edges(self) -> int:
        return self.read().edge_count

    def network(self, seed: int, realization: int, cache: NetworkCache) -> Network:
        return self.read()

    def read(self) -> Network:
        return _read(self)


Topology = Generated | FromFile


def topology_of(values: Config) -> Topology:
    """Keys of another kind are passed over, since a preset may set them for one of its topologies."""
    if unknown := sorted(map(str, values.keys() - _KEYS)):
        raise InputError(f"topology.{unknown[0]} is not a key; choose from {', '.join(sorted(_KEYS - {'kind'}))}")
    kind = values.get("kind")
    if kind == "file":
        columns = _columns(values.get("columns"))
        return FromFile(InputFile.at(values.get("path")), str(values.get("format", "auto")), columns)
    if not isinstance(kind, str) or kind not in _RECIPES:
        raise ParameterError("kind", kind, f"is not a kind of network; choose from {', '.join(_RECIPES)}, file")
    recipe = _RECIPES[kind]
    given = {field.name: values[field.name] for field in fields(recipe) if field.name in values}
    given.setdefault("n", None)  # so that the recipe names what is missing
    return Generated(kind, recipe(**given))


def nominal_degree(topology: Topology) -> float | None:
    """The mean degree that a topology is named for, which a scale-free one has only as n grows."""
    values = topology.values
    if "gamma" in values:
        return values["k_min"] * (values["gamma"] - 1) / (values["gamma"] - 2) if values["gamma"] > 2 else None
    return 2 * values["dim"] if "dim" in values else values.get("m")


def _columns(given: object) -> tuple[Any, ...] | None:
    if given is None:
        return None
    if not isinstance(given, list) or len(given) != 2 or not all(isinstance(entry, str | int) for entry in given):
        raise ParameterError("columns", given, "is not a pair of columns; write 'topology.columns=[from,to]'")
    return tuple(given)


@lru_cache(maxsize=2)
def _read(source: FromFile) -> Network:
    from netgames.networks.readers import read_file

    try:
        reading = read_file(source.file.path, source.format, source.columns)
    except ParameterError as error:
        raise error.renamed(f"topology.{error.key.removeprefix('topology.')}") from error
    source.file.check_unchanged()
    print(reading.summary, file=sys.stderr)
    return reading.network
