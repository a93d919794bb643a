"""Cells as numbers, with a decimal point or a decimal comma."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import BoolArray, FloatArray, IntArray
from netgames.readers.problems import FileProblem, shown
from netgames.readers.text.rows import NUMBER, ZERO, among, matches
from netgames.readers.vocabulary import GAPS

_THOUSANDS = r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?"
# Its mark may group thousands, or start three decimals.
_AMBIGUOUS = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
# graph-tool writes hexadecimal floats, and networkx wraps numpy's numbers like `np.float64(0.5)`.
_HEXADECIMAL = r"(?i:[+-]?0x[0-9a-f]{1,20}\.?[0-9a-f]*p[+-]?0*[0-9]{1,2})"
_WRAPPED = r"(?i)^np\.\w+\((.*)\)$"
# Years, dates such as 20240131, and seconds or finer units since 1970.
_STAMP = r"(19|20)[0-9]{2}([01][0-9][0-3][0-9])?|(1[0-9]|[7-9])[0-9]{8}([0-9]{3})*(\.[0-9]*)?"


def read_numbers(cells: pa.Array | pa.ChunkedArray, lines: IntArray, noun: str) -> FloatArray:
    """Finite numbers. `noun` says in a refusal what they are."""

    def refuse(wrong: BoolArray, cause: str) -> None:
        if wrong.any():
            index = wrong.argmax()
            raise FileProblem(f"the {noun} {shown(cells[index].as_py())} {cause}", int(lines[index]))

    if (missing := among(cells, GAPS)).any():
        raise FileProblem(f"the {noun} is missing; fill it in", int(lines[missing.argmax()]))
    if not (are_plain := matches(cells, NUMBER)).all():
        cells = _as_decimals(cells)
        are_plain = matches(cells, NUMBER)
    commas = pc.match_substring(cells, ",").to_numpy(zero_copy_only=False)
    if commas.any() and matches(cells, _THOUSANDS)[commas].all():
        if (matches(cells, ".*[.,].*") & ~matches(cells, _AMBIGUOUS)).any():  # such as 2.5 or 1,200,000
            return read_numbers(pc.replace_substring(cells, ",", ""), lines, noun)
        refuse(commas, "may have a decimal comma or a comma between thousands; use a decimal point and no commas")
    refuse(~are_plain, "is not a number; write it like 1234.5")
    if commas.any() and pc.any(pc.match_substring(cells, ".")).as_py():
        refuse(commas, "has a comma where others have a point; write them all alike")
    numbers = pc.replace_substring(cells, ",", ".").cast(pa.float64()).to_numpy()
    refuse(~np.isfinite(numbers), "is too large")
    return numbers


def _as_decimals(cells: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    cells = pc.replace_substring_regex(pc.replace_substring(cells, "\N{MINUS SIGN}", "-"), _WRAPPED, r"\1")
    if not (are_hexadecimal := matches(cells, _HEXADECIMAL)).any():
        return cells
    pairs = zip(cells.to_pylist(), are_hexadecimal, strict=True)
    return pa.array([repr(float.fromhex(cell)) if is_hexadecimal else cell for cell, is_hexadecimal in pairs])


def are_zero(cells: pa.Array | pa.ChunkedArray) -> BoolArray:
    # The patterns are slow, so they see only the cells that do not start with 1 to 9.
    zero = pc.or_(pc.less(cells, "1"), pc.greater(cells, "A")).to_numpy(zero_copy_only=False).copy()
    if zero.any():
        zero[zero] = matches(cells.filter(pa.array(zero)), rf"{ZERO}|(?i:-?0x0\.?0*p[+-]?0|np\.\w+\(({ZERO})\))")
    return zero


def are_stamps(cells: pa.ChunkedArray) -> bool:
    return len(cells) > 2 and bool(matches(cells, _STAMP).all())


def rises(cells: list[str], least: int) -> bool:
    """Whether they are whole numbers that never fall, with at least so many different ones."""
    is_sorted = cells == sorted(cells, key=lambda cell: (len(cell), cell))
    return is_sorted and all(map(str.isdecimal, cells)) and len(set(cells)) >= least
