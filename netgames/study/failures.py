"""What went wrong: in a line, and with a traceback where the user's own code failed."""

import errno
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from netgames.errors import InputError, ParameterError, renaming
from netgames.study.sources import is_library


@dataclass(frozen=True)
class Failure:
    cause: str
    trace: str = ""

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        return cls(explain(error), own_traceback(error))


@contextmanager
def users_code(culprit: str, name_of: Callable[[str], str] = str) -> Iterator[None]:
    """Whatever it raises is bad input."""
    try:
        with renaming(name_of):
            yield
    except (ParameterError, MemoryError):
        raise
    except Exception as error:
        raised = "" if isinstance(error, InputError) else f" raised {type(error).__name__}"
        raise InputError(f"{culprit}{raised}: {error}") from error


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


def own_traceback(error: BaseException) -> str:
    """From the first frame of the user's code in what caused `error`. Empty if none of it ran."""
    cause = error.__cause__
    while cause:
        frames = traceback.extract_tb(cause.__traceback__)
        for index, frame in enumerate(frames):
            if not is_library(frame.filename) and not frame.filename.startswith(("<frozen", "<string>")):
                lines = [*traceback.format_list(frames[index:]), *traceback.format_exception_only(cause)]
                return "".join(["Traceback (most recent call last):\n", *lines]).rstrip()
        cause = cause.__cause__
    return ""
