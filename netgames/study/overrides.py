"""Words such as `alpha=0.1,0.2`, read with Hydra's grammar."""

import math
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override as ParsedOverride
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

from netgames.errors import InputError
from netgames.study.values import DIGITS

MAX_POINTS = 100_000
_INPUT_PATHS = ("topology.path", "start.path")
_TEXT_KEYS = (*_INPUT_PATHS, "output_dir", "tracking.uri", "tracking.experiment")


@dataclass(frozen=True)
class Override:
    word: str  # as it was typed
    key: str
    values: list[Any]
    is_sweep: bool
    adds: bool  # it began with + or ++


def parse_override(word: str, loader: ConfigLoader) -> Override:
    if "=" not in word or word.startswith("~"):
        raise InputError(f"{word} is not an override; write KEY=VALUE, with no space around = or after a comma")
    try:
        parsed = OverridesParser.create(loader).parse_overrides([with_text_quoted(word)])[0]
        values = _sweep_values(word, parsed) if parsed.is_sweep_override() else [parsed.value()]
    except InputError:
        raise
    except (HydraException, ArithmeticError, ValueError) as error:
        raise _unreadable(word, error) from error
    if parsed.package is not None:
        raise InputError(f"{word} moves a group to another package, which is not supported; remove @{parsed.package}")
    adds = parsed.is_add() or parsed.is_force_add()
    return Override(word, parsed.key_or_group, values, parsed.is_sweep_override(), adds)


def quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def with_text_quoted(word: str) -> str:
    """Quote paths and names, since Hydra's grammar refuses bare accents, brackets and `~`."""
    key, _, value = word.partition("=")
    uses_grammar = value.startswith(("'", '"', "choice(", "${")) or "\\" in value or value == "null"
    if key not in _TEXT_KEYS or uses_grammar:
        return word
    is_list = key in _INPUT_PATHS and not _exists(value)
    return f"{key}={','.join(map(quoted, value.split(',') if is_list else [value]))}"


def _unreadable(word: str, error: Exception) -> InputError:
    key, _, value = word.partition("=")
    if not isinstance(error, HydraException) or "while evaluating" in str(error):
        return InputError(f"{word} cannot be evaluated ({str(error).splitlines()[0]}); check its arguments")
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
    values: list[Any] = list(islice(parsed.sweep_iterator(ParsedOverride._convert_value), MAX_POINTS + 1))
    if not values:
        raise InputError(f"{word} gives no values; check its bounds or its pattern")
    if len(values) > MAX_POINTS:
        raise InputError(f"{word} gives more than {MAX_POINTS:,} values; use a larger step")
    if parsed.is_range_sweep() and 0 < (scale := max(map(abs, values))) < math.inf:
        # A range's noise is relative to its ends: on the way from −0.3 it passes 3e-17 instead of 0.
        return [round(value, DIGITS - 1 - math.floor(math.log10(scale))) for value in values]
    return values
