"""Checks on the arguments of the readers."""

import os
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path

from netgames.errors import InputError, ParameterError

FORMATS = (
    "auto",
    "edgelist",
    "adjlist",
    "matrix",
    "mtx",
    "pajek",
    "gml",
    "graphml",
    "gexf",
    "json",
    "dot",
    "dl",
    "sif",
)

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
    pair = [_column(item) for item in given] if isinstance(given, Iterable) else []
    if len(pair) != 2 or pair[0] is None or pair[1] is None or pair[0] == pair[1]:
        advice = "give two headers, such as [from,to], or two numbers counted from 1, such as [1,2]"
        raise ParameterError("columns", columns, f"does not name two different columns; {advice}")
    return pair[0], pair[1]


def check_weights(weights: object) -> Weights:
    if weights is None or isinstance(weights, bool):
        return bool(weights)
    if (column := _column(weights)) is None:
        advice = "choose true, false, the name of a column or attribute, or a column's number counted from 1"
        raise ParameterError("weights", weights, f"does not say where the weights are; {advice}")
    return column


def _column(item: object) -> str | int | None:
    if isinstance(item, str):
        return item.strip() or None
    if isinstance(item, Integral) and not isinstance(item, bool) and int(item) >= 1:
        return int(item)
    return None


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
