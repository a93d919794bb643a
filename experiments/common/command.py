"""A script's words, its messages and its exit status."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from experiments.common.style import plain
from netgames import InputError, SweepResult

DONE, FAILED, BAD_INPUT = 0, 1, 2
# These change no number, and go to `ng.sweep`.
RUNNER_KEYS = ("output_dir", "threads", "force", "tracking.uri", "tracking.experiment")
END_OF_USAGE = f"""\
  output_dir  the default is outputs

{", ".join(RUNNER_KEYS[1:])} work as they do for netgames.
Exit status: 0 done, 1 some work failed, 2 bad input, 130 interrupted."""


def exit_status(words: list[str], usage: str, work: Callable[[], bool]) -> int:
    """`work` says whether all of it succeeded."""
    if {"-h", "--help"} & set(words):
        say(usage)
        return DONE
    try:
        return DONE if work() else FAILED
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED


def read_words(
    words: list[str], parts: str, names: list[str], example: str, advice: str
) -> tuple[str, list[str], dict[str, Any]]:
    """The scale, the `names` that the key `parts` chooses, and the keys for `ng.sweep`."""
    values: dict[str, Any] = {"output_dir": "outputs"}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"{word} is not a setting; write KEY=VALUE with no spaces, such as {parts}={example}")
        if key not in (keys := ("scale", parts, *RUNNER_KEYS)):
            raise InputError(f"{key} is not a setting of this command; choose from {', '.join(keys)}, or {advice}")
        values[key] = re.sub(r"""^(["'])(.*)\1$""", r"\2", value)
        if key in ("threads", "force") or (key, value) == ("tracking.uri", "null"):
            with suppress(ValueError):
                values[key] = json.loads(value.lower())
    scale = values.pop("scale", "quick")
    if scale not in ("quick", "full"):
        raise InputError(f"scale={scale} is not a scale; choose quick or full")
    text = values.pop(parts, ",".join(names))
    chosen = {name.strip() for name in re.sub(r"^\[(.*)\]$", r"\1", text.strip()).split(",")}
    if not chosen <= set(names):
        raise InputError(
            f"{parts}={text} is not a list of {parts}; choose from {', '.join(names)}, as in {parts}={example}"
        )
    return scale, [name for name in names if name in chosen], values


def folder_of(options: dict[str, Any], name: str) -> Path:
    return Path(options["output_dir"]).expanduser().absolute() / name


@contextmanager
def going_on_after(name: str) -> Iterator[None]:
    """Report a failure that the rest of the work may not share."""
    try:
        yield
    except (InputError, OSError):
        raise
    except Exception as error:
        print(f"error: {name}: {type(error).__name__}: {error}", file=sys.stderr)


def conclude(folder: Path, left_out: list[str], results: Iterable[SweepResult]) -> bool:
    """Say where to look, and return whether all went well."""
    results = list(results)
    if left_out:
        print(f"error: left out, since points failed: {', '.join(left_out)}", file=sys.stderr)
    say(f"Figures and evidence: {folder / 'index.html'}")
    if hint := next((result.ui_hint for result in results if result.ui_hint), None):
        say(f"Open the runs in the MLflow UI: {hint}")
    return not left_out and all(result.ok for result in results)


def say(text: str) -> None:
    print(text if "utf" in sys.stdout.encoding.lower() else plain(text))
