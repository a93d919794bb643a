"""Refusals: their wording, and the limits on size."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from netgames.errors import InputError

MAX_BYTES = 2 * 10**9
MAX_PLAYERS = 50_000_000
MAX_DEPTH = 100
# Real networks pack by a factor of 3 to 30. Small matrices of zeros do far better, so the ratio spares small files.
MAX_RATIO = 200
RATIO_APPLIES_FROM = 250 * 10**6
SECOND_GRAPH = "a second graph starts here; keep one network in a file"
TWO_MODE = "this is a two-mode matrix of who belongs to what, which is not read; list its entries as edges"


class FileProblem(Exception):
    """Why a file is refused. `naming_file` turns it into an InputError."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.line = cause, line


@contextmanager
def naming_file(file: Path) -> Iterator[None]:
    try:
        yield
    except FileProblem as problem:
        place = f"{file}, line {problem.line}" if problem.line else str(file)
        raise InputError(f"{place}: {problem.cause}") from None
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror or error})") from None


def check_player_count(count: int, line: int | None = None) -> int:
    if count > MAX_PLAYERS:
        raise FileProblem(f"{count:,} players are more than the limit of {MAX_PLAYERS:,}", line)
    return count


def line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def with_lines(matches: Iterable[re.Match[str]]) -> Iterator[tuple[re.Match[str], int]]:
    """Each match, and the line on which its last group starts."""
    line, position = 1, 0
    for match in matches:
        start = match.start(match.lastgroup or 0)
        line, position = line + match.string.count("\n", position, start), start
        yield match, line


def listed(items: Sequence[str], most: int) -> str:
    return ", ".join(items[:most]) + ", …" * (len(items) > most)


def shown(text: str | bytes) -> str:
    """A piece of the user's file, short and safe to print on one line."""
    text = text.decode(errors="replace") if isinstance(text, bytes) else text
    return repr(text if len(text) <= 50 else text[:49] + "…")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def set_format(*formats: str) -> str:
    return f"set topology.format (format= in Python) to {' or '.join(formats)}"


def set_columns(example: str) -> str:
    return f"set topology.columns (columns= in Python) to {example}"


def set_weights(example: str) -> str:
    return f"set topology.weights (weights= in Python) to {example}"
