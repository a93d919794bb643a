"""Stage 1, for a command: words such as `alpha=0.1,0.2`, read with Hydra's grammar."""

import math
import os
import re
from argparse import Namespace
from itertools import islice
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Override as ParsedOverride
from hydra.core.override_parser.types import Quote, QuotedString, RangeSweep
from hydra.errors import HydraException

from netgames.config import keys
from netgames.config.flags import FOLDERS
from netgames.config.hydra_adapter import Composer
from netgames.config.interpolation import outermost_split, with_calc_quoted
from netgames.config.request import MAX_POINTS, Override, Request, shown_words
from netgames.errors import InputError
from netgames.interpreter import shell_command
from netgames.results.params import is_path
from netgames.study.values import DIGITS

_HYDRAS_ESCAPE = re.compile(r"\\[ ,=:()\[\]{}\\]")
_NUMBER = r"\s*(-?[\d.]+(?:e-?\d+)?)\s*"
_OTHER_RANGES = re.compile(rf"(?:np\.|numpy\.)?(?:linspace|logspace|geomspace|arange|seq)\(.*|{_NUMBER}(?::|\.\.).*")


def request_of(args: Namespace) -> Request:
    folders = {f"--{name.replace('_', '-')}": getattr(args, name) for name in FOLDERS}
    composer = Composer(*folders.values())
    overrides = [parse_override(word, composer) for word in args.overrides]
    flags = [word for flag in folders.items() if flag[1] for word in flag] + ["-m"] * args.multirun
    command = shell_command(["netgames", *flags, *shown_words(overrides)])
    return Request(overrides, composer, command, multirun=args.multirun, writes=True)


def parse_override(word: str, composer: Composer) -> Override:
    if "=" not in word or word.startswith("~"):
        raise InputError(f"{word} is not an override; write KEY=VALUE, with no space around = or after a comma")
    try:
        parsed = composer.parse(with_text_quoted(word), _range_values)
        values = _sweep_values(word, parsed) if parsed.is_sweep_override() else [parsed.value()]
    except InputError:
        raise
    except (HydraException, ArithmeticError, ValueError) as error:
        raise _unreadable(word, error) from error
    if parsed.package is not None:
        raise InputError(f"{word} moves a group to another package, which is not supported; remove @{parsed.package}")
    adds = parsed.is_add() or parsed.is_force_add()
    return Override(word, parsed.key_or_group, values, parsed.is_sweep_override(), adds)


def quoted(text: str, quote: Quote = Quote.single) -> str:
    return QuotedString(text, quote).with_quotes()


def with_text_quoted(word: str) -> str:
    """Quote paths, names and arithmetic, since Hydra's grammar refuses bare accents, brackets and nested braces."""
    name, _, value = word.partition("=")
    key = name.lstrip("+")
    if value.startswith(("'", '"')) or value == "null":
        return word
    # Unquoted, \\server would lose a backslash. On Windows a backslash is never taken for an escape.
    is_share = value.startswith("\\\\")
    is_grammar = value.startswith(("choice(", "${")) or (os.sep == "/" and _HYDRAS_ESCAPE.search(value))
    if key.startswith(keys.PROSE):
        entries = [value]
    elif not value.startswith("[") and any(entry.startswith("${calc:") for entry in outermost_split(value)):
        entries = [quoted(with_calc_quoted(each)) if "${" in each else each for each in outermost_split(value)]
        return f"{name}={','.join(entries)}"
    elif is_share or ((key in keys.NAMES or is_path(key)) and not is_grammar):
        entries = value.split(",") if is_path(key) and not _exists(value) else [value]
    else:
        return word
    return f"{name}={','.join(map(quoted, entries))}"


def sweep_advice(key: str, value: object) -> str | None:
    """For a grid that is written as another language would."""
    if isinstance(value, list) and value and all(isinstance(entry, int | float) for entry in value):
        return f"to sweep, write -m {key}={','.join(map(str, value))}"
    if not isinstance(value, str) or not _OTHER_RANGES.fullmatch(value):
        return None
    arguments = "START,STOP,STEP"
    if found := re.fullmatch(f"{_NUMBER}:{_NUMBER}:{_NUMBER}", value):
        start, *rest = found.groups()
        # Python puts the step last, and MATLAB in the middle. The stop is the farther from the start.
        is_step_last = abs(float(rest[1])) <= abs(float(rest[0]) - float(start))
        arguments = ",".join([start, *(rest if is_step_last else rest[::-1])])
    return f"for evenly spaced values write -m '{key}=range({arguments})', which stops short of its second number"


def _unreadable(word: str, error: Exception) -> InputError:
    key, _, value = word.partition("=")
    if advice := sweep_advice(key, value):
        return InputError(f"{word} is not a list of values; {advice}")
    if not isinstance(error, HydraException) or "while evaluating" in str(error):
        cause = str(error).split("\nSee ")[0].splitlines()[-1].rpartition("': ")[2]
        return InputError(f"{word} cannot be evaluated ({cause}); check its arguments")
    advice = "leave no space after a comma" if value.endswith(",") else f"if it is text, write \"{key}='{value}'\""
    return InputError(f"{word} does not follow Hydra's grammar; {advice}")


def _exists(text: str) -> bool:
    try:
        return Path(text).expanduser().exists()
    except (OSError, RuntimeError):  # a list can be too long for a file name, and ~name can be nobody
        return False


def _sweep_values(word: str, parsed: ParsedOverride) -> list[Any]:
    if not parsed.is_discrete_sweep():
        raise InputError(f"{word} has no list of values; write them with commas, or use range(START,STOP,STEP)")
    if isinstance(sweep := parsed.value(), RangeSweep):
        values = _range_values(sweep)
    else:
        values = list(parsed.sweep_iterator(ParsedOverride._convert_value))
    if not values:
        raise InputError(f"{word} gives no values; check its bounds or its pattern")
    return values


def _range_values(sweep: RangeSweep) -> list[Any]:
    values: list[Any] = list(islice(sweep.range(), MAX_POINTS + 1))
    if len(values) > MAX_POINTS:
        raise ValueError(f"it gives more than {MAX_POINTS:,} values")
    return without_range_noise(values)


def without_range_noise(values: list[Any]) -> list[Any]:
    """An even grid's noise is relative to its ends: on the way from −0.3 it passes 3e-17 instead of 0."""
    scale = max(map(abs, values), default=0)
    if not 0 < scale < math.inf:
        return values
    return [round(value, DIGITS - 1 - math.floor(math.log10(scale))) + 0 for value in values]
