"""Cells that name nobody, and what they do to a column of whole numbers."""

from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import BoolArray, IntArray
from netgames.readers.draft import Draft
from netgames.readers.problems import FileProblem, shown
from netgames.readers.text.rows import INTEGER, NUMBER, among, matches
from netgames.readers.vocabulary import MISSING_MARKS

_WHOLE_FLOAT = r"-?[0-9]+[.,]0+"
# R writes 100000 as 1e+05.
_EXPONENT = r"-?[0-9](\.[0-9]+)?[eE]\+[0-9]{2}"
_NEVER_NAMES = ("NaN", "NULL", "N/A", "<NA>", "\\N")


def find_gaps(names: pa.Array, codes: IntArray, quoted: BoolArray) -> BoolArray:
    """Which cells are empty or mark a missing value.

    NA may be Namibia. It is a mark only where it could not be a name: bare, while every name is quoted or a number.
    """
    empty, marks = among(names, [""])[codes], among(names, MISSING_MARKS)[codes] & ~quoted
    others = ~empty & ~marks
    if others.any() and (quoted | matches(names, NUMBER)[codes])[others].all():
        return empty | marks
    return empty | (marks & among(names, _NEVER_NAMES)[codes])


def drop_unused(names: pa.Array, *codes: IntArray) -> tuple[pa.Array, list[IntArray]]:
    used = np.zeros(len(names), dtype=bool)
    used[np.concatenate(codes)] = True
    position = np.cumsum(used, dtype=np.int32) - 1
    return names.filter(pa.array(used)), [position[part] for part in codes]


def restore_integers(draft: Draft, *, has_gaps: bool) -> None:
    """pandas writes a whole column as floats once it has had a gap, so that 2.0 and 2 are one player."""
    if pc.all(pc.ascii_is_decimal(draft.names), min_count=0).as_py() or not matches(draft.names[:1000], NUMBER).any():
        return
    floats, integers = matches(draft.names, f"{_WHOLE_FLOAT}|{_EXPONENT}"), matches(draft.names, INTEGER)
    if not floats.any() or not integers.any() or (matches(draft.names, NUMBER) & ~floats & ~integers).any():
        return
    spelled = draft.names.filter(pa.array(floats)).to_pylist()
    values = [Decimal(name.replace(",", ".")) for name in spelled]
    wholes = [f"{value.to_integral_value():f}" for value in values]
    if values != [*map(Decimal, wholes)]:
        return
    # Side by side in one column, 7 and 7.0 may be meant as two names.
    are_apart = any(not integers[end].any() for end in (draft.sources, draft.targets))
    are_from_r = not matches(draft.names, _WHOLE_FLOAT).any()
    if not (has_gaps or (among(draft.names, wholes).any() and (are_apart or are_from_r))):
        return
    for name, value in zip(spelled, values, strict=True):
        if abs(value) >= 2**53:
            raise FileProblem(f"the id {shown(name)} has lost digits as a float; save the ids as text or integers")
    merged = pc.replace_with_mask(draft.names, pa.array(floats), pa.array(wholes)).dictionary_encode()
    codes = merged.indices.to_numpy()
    draft.names, draft.sources, draft.targets = merged.dictionary, codes[draft.sources], codes[draft.targets]
    draft.notes.append(f"ids such as {shown(spelled[0])} taken as whole numbers")
    draft.revised = True
