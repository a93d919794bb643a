"""What a parser found: the players and edges as the file has them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import BoolArray, FloatArray, IntArray

# A line's number and its cells.
Row = tuple[int, list[str]]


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
    # Whether its numbers look like times or ids, whatever it is called.
    has_stamps: bool = False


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
    # Whether the weights are numbers of rows, so that a,b and b,a always add up.
    is_counted: bool = False
    # For a player's name, the file's id where it is named by label, or the reverse.
    aliases: dict[str, str] = field(default_factory=dict)
    # A header, and a row for each node with its name, id and attributes.
    node_rows: Callable[[], list[Row]] = list
    # Whether version 1 of the readers may have given other players, edges or order, and whether version 2 did.
    revised: bool = False
    corrected: bool = False
    # Whether version 2 gave some edges another direction, which counts only where that is used.
    redirected: bool = False

    def add_players(self, names: pa.Array | Sequence[str]) -> None:
        """Keep players that are declared apart from the edges."""
        if len(new := pa.array(names, pa.string())):
            self.names = pa.concat_arrays([self.names, new.filter(pc.invert(pc.is_in(new, value_set=self.names)))])

    def lists_both_ways(self) -> bool:
        """Whether each edge has a mirror, of equal weight if there are weights."""
        sources, targets = self.sources.astype(np.int64), self.targets.astype(np.int64)
        there, back = sources << 32 | targets, targets << 32 | sources
        if not np.array_equal(np.sort(there), np.sort(back)):
            return False
        w = self.weights
        return w is None or np.array_equal(w[np.lexsort((w, there))], w[np.lexsort((w, back))])

    def keep(self, edges: BoolArray) -> None:
        self.sources, self.targets = self.sources[edges], self.targets[edges]
        self.weights = None if self.weights is None else self.weights[edges]
        self.mutual = self.mutual if isinstance(self.mutual, bool) else self.mutual[edges]


def weight_field(cells: pa.Array | pa.ChunkedArray, default: str | None = None) -> list[Field]:
    """The fields of a format that has one place for a weight."""
    return [Field("weight", lambda: cells, default=default)]
