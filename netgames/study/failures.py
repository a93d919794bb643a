"""What went wrong with a point, in a line."""

import errno
import traceback
from dataclasses import dataclass
from pathlib import Path

from netgames.errors import InputError
from netgames.results.records import Param


@dataclass(frozen=True)
class Failure:
    key: str
    params: dict[str, Param]
    cause: str


def is_full_disk(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def explain(error: BaseException) -> str:
    if is_full_disk(error):
        return "no space is left on the disk; free some and run the command again, which keeps the finished points"
    if isinstance(error, MemoryError):
        return "out of memory; use fewer threads or a smaller network"
    if isinstance(error, InputError | OSError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)
    place = f" (at {Path(frames[-1].filename).name}:{frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"
