"""Players' names: when two are the same, and the order that they take."""

import unicodedata
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import IntArray
from netgames.readers.text.numbering import eights, number_strings
from netgames.readers.text.rows import are_numbers


def clean(name: str) -> str:
    """The same name however it was saved: without outer spaces, and with accents joined to their letters."""
    return unicodedata.normalize("NFC", name.replace("\N{NO-BREAK SPACE}", " ").strip())


def number_names(*columns: pa.ChunkedArray) -> tuple[pa.Array, list[IntArray]]:
    """The distinct names, and each column as positions among them."""
    chunks = [chunk for column in columns for chunk in column.chunks if len(chunk)]
    if not chunks:
        return pa.array([], pa.string()), [np.empty(0, dtype=np.int32) for _ in columns]
    names, codes = number_strings(chunks)
    if not pc.all(pc.string_is_ascii(names)).as_py():
        merged = pa.array([clean(name) for name in names.to_pylist()], pa.string()).dictionary_encode()
        names, codes = merged.dictionary, merged.indices.to_numpy()[codes]
    return names, np.split(codes, np.cumsum([len(column) for column in columns[:-1]], dtype=int))


def numbered(count: int) -> pa.Array:
    """The names 1 to `count`."""
    return pa.array(np.arange(1, count + 1)).cast(pa.string())


def prefer_labels(ids: Sequence[str], labels: Sequence[str | None], notes: list[str]) -> dict[str, str]:
    """Each node's id, by its name: its label, unless that would make two players one."""
    names = [clean(label or "") or clean(node) for node, label in zip(ids, labels, strict=True)]
    if len(set(names)) < len(names):
        notes.append("labels repeat, so players are named by id")
        names = list(ids)
    return dict(zip(names, ids, strict=True))


def canonical_order(names: pa.Array) -> IntArray:
    """Sort by value if all names are numbers, else by code point, so that the order of a file's rows has no effect."""
    if not are_numbers(names):
        return _by_code_point(names)
    values = pc.replace_substring(names, ",", ".").cast(pa.float64()).to_numpy()
    order = np.argsort(values)
    if (values[order[1:]] != values[order[:-1]]).all():
        return order
    keys = pa.table({"value": values, "name": names})
    return pc.sort_indices(keys, sort_keys=[("value", "ascending"), ("name", "ascending")]).to_numpy()


def _by_code_point(names: pa.Array) -> IntArray:
    """Sorting integers is far quicker, so eight bytes go first, from where the names start to differ."""
    least, most = (name.encode() for name in pc.min_max(names).as_py().values())
    shared = next((index for index, byte in enumerate(least) if byte != most[index]), len(least))
    keys = eights(names, shared, 1).ravel().byteswap()
    order = np.argsort(keys)
    equal = keys[order[1:]] == keys[order[:-1]]
    tied = np.append(equal, False) | np.append(False, equal)
    order[tied] = order[tied][pc.sort_indices(names.take(order[tied])).to_numpy()]
    return order
