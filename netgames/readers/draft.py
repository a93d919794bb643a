"""What a parser found: the players and edges as the file has them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from netgames.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True)
class Field:
    """A column or an attribute of the edges, which may hold their weights."""

    name: str | None
    # One for each edge, empty where it has no value.
    cells: Callable[[], pa.Array | pa.ChunkedArray]
    # A column's place in its table, from 1.
    number: int | None = None
    # What the format defines for an edge without a value.
    default: str | None = None
    # Whether it holds numbers that could change the network, and so deserves a note when it is ignored.
    is_telling: bool = True


@dataclass
class Draft:
    """`sources` and `targets` are positions in `names`. The other arrays also have an entry for each edge."""

    kind: str
    names: pa.Array
    sources: IntArray
    targets: IntArray
    notes: list[str] = field(default_factory=list)
    lines: IntArray = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    fields: list[Field] = field(default_factory=list)
    weights: FloatArray | None = None
    # The edges that the file declares to have no direction.
    mutual: BoolArray | bool = False
    # Rows that name players and no tie between them.
    void: BoolArray | bool = False
    is_matrix: bool = False
    # Whether version 1 of the readers may have given other players, edges or order. Each later rule sets it.
    revised: bool = False

    def keep(self, edges: BoolArray) -> None:
        self.sources, self.targets = self.sources[edges], self.targets[edges]
        self.weights = None if self.weights is None else self.weights[edges]
        self.mutual = self.mutual if isinstance(self.mutual, bool) else self.mutual[edges]


def weight_field(cells: pa.Array | pa.ChunkedArray, default: str | None = None) -> list[Field]:
    """The fields of a format that has one place for a weight."""
    return [Field("weight", lambda: cells, default=default)]
