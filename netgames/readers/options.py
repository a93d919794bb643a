"""Checks on the arguments of the readers."""

import os
import re
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path

from netgames.errors import InputError, ParameterError
from netgames.readers.vocabulary import find_header

TABLE_FORMATS = ("auto", "edgelist", "adjlist", "matrix")
FORMATS = (*TABLE_FORMATS, "mtx", "pajek", "gml", "graphml", "gexf", "json", "dot", "dl", "sif")
# As `weights`, each tie's number of rows, unless a column is called so.
COUNT = "count"
Columns = tuple[str | int, str | int]
Weights = bool | str | int


def check_format(format: object) -> str:
    if not isinstance(format, str) or format.lower() not in FORMATS:
        raise ParameterError("format", format, f"is not a known format; choose one of {', '.join(FORMATS)}")
    return format.lower()


def check_columns(columns: object, format: str) -> Columns | None:
    if columns is None:
        return None
    if format not in ("auto", "edgelist"):
        raise ParameterError("columns", columns, f"applies only to an edge list; leave it out with format={format}")
    given = columns.split(",") if isinstance(columns, str) else columns
    pair = [as_column(item) for item in given] if isinstance(given, Iterable) else []
    if len(pair) != 2 or pair[0] is None or pair[1] is None or pair[0] == pair[1]:
        advice = "give two headers, such as [from,to], or two numbers counted from 1, such as [1,2]"
        raise ParameterError("columns", columns, f"does not name two different columns; {advice}")
    return pair[0], pair[1]


def check_weights(weights: object) -> Weights:
    if weights is None or isinstance(weights, bool):
        return bool(weights)
    if (column := as_column(weights)) is None:
        advice = "choose true, false, count, the name of a column or attribute, or a column's number counted from 1"
        raise ParameterError("weights", weights, f"does not say where the weights are; {advice}")
    return column


def as_column(item: object) -> str | int | None:
    if isinstance(item, str):
        return item.strip() or None
    if isinstance(item, Integral) and not isinstance(item, bool) and int(item) >= 1:
        return int(item)
    return None


def find_column(header: list[str], column: str | int) -> int | None:
    """By its header, or by its number from 1."""
    found = find_header(header, column) if isinstance(column, str) else None
    return int(column) - 1 if found is None and re.fullmatch("[1-9][0-9]{0,5}", str(column)) else found


def check_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise ParameterError("path", path, "is not a path; give the name of a file")
    try:
        file = Path(path).expanduser()
        if file.is_file():
            return file
        cause = "this is not a file" if file.exists() else "there is no such file"
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{path}: cannot be opened ({error})") from None
    where = "" if file.is_absolute() else f" (a relative path starts from {Path.cwd()})"
    raise InputError(f"{file}: {cause}; check the path{where}")
