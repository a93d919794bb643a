"""Cells as numbers, with a decimal point or a decimal comma."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import BoolArray, FloatArray, IntArray
from netgames.readers.problems import FileProblem, shown
from netgames.readers.tables.vocabulary import MISSING_MARKS
from netgames.readers.text.rows import NUMBER, ZERO, among, matches

_THOUSANDS = r"[+-]?[1-9][0-9]{0,2},[0-9]{3}"


def read_numbers(cells: pa.Array | pa.ChunkedArray, lines: IntArray, noun: str) -> FloatArray:
    """Finite numbers. `noun` says in a refusal what they are."""
    cells = pc.replace_substring(cells, "\N{MINUS SIGN}", "-")

    def refuse(wrong: BoolArray, cause: str) -> None:
        if wrong.any():
            index = wrong.argmax()
            raise FileProblem(f"the {noun} {shown(cells[index].as_py())} {cause}", int(lines[index]))

    if (missing := among(cells, ["", *MISSING_MARKS])).any():
        raise FileProblem(f"the {noun} is missing; fill it in", int(lines[missing.argmax()]))
    refuse(~matches(cells, NUMBER), "is not a number; write it like 1234.5")
    commas = pc.match_substring(cells, ",").to_numpy(zero_copy_only=False)
    if commas.any():
        if matches(cells, _THOUSANDS)[commas].all():
            refuse(commas, "may have a decimal comma or a comma between thousands; use a decimal point and no commas")
        if pc.any(pc.match_substring(cells, ".")).as_py():
            refuse(commas, "has a comma where others have a point; write them all alike")
    numbers = pc.replace_substring(cells, ",", ".").cast(pa.float64()).to_numpy()
    refuse(~np.isfinite(numbers), "is too large")
    return numbers


def are_zero(cells: pa.Array | pa.ChunkedArray) -> BoolArray:
    # The pattern is slow, so it sees only the cells that do not start with 1 to 9.
    zero = pc.less(cells, "1").to_numpy(zero_copy_only=False).copy()
    if zero.any():
        zero[zero] = matches(cells.filter(pa.array(zero)), ZERO)
    return zero
