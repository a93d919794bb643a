"""Config values: dotted keys, and one spelling for each number."""

import hashlib
import json
import math
import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from typing import Any

from netgames.results.records import Param

Config = dict[str, Any]

# A float holds almost 16 digits, and arithmetic such as 0.05 * 3 spoils the last two.
DIGITS = 14
_TYPED_DIGITS = 10


def rounded(value: Any) -> Any:
    """`value` with its floats cut to DIGITS digits, at any depth."""
    return mapped(value, lambda leaf: float(f"{leaf:.{DIGITS}g}") if _is_fraction(leaf) else leaf)


def denoised(value: Any) -> Any:
    """`value` with 0.15000000000000002 turned into 0.15, at any depth. 2/3 keeps every digit."""
    return mapped(value, lambda leaf: rounded(leaf) if _is_fraction(leaf) and is_short(rounded(leaf)) else leaf)


def is_short(number: float) -> bool:
    """Whether it is a decimal that someone may have typed."""
    return float(f"{number:.{_TYPED_DIGITS}g}") == number


def _is_fraction(value: Any) -> bool:
    return isinstance(value, float) and math.isfinite(value) and not value.is_integer()


def mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    """A copy of nested dicts and lists, with `change` applied to each leaf."""
    if isinstance(value, dict):
        return {key: mapped(inner, change) for key, inner in value.items()}
    return [mapped(inner, change) for inner in value] if isinstance(value, list) else change(value)


def canonical(value: Any) -> Any:
    """`value` with 9.0 turned into 9, at any depth."""
    if isinstance(value, dict):
        return {str(key): canonical(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [canonical(inner) for inner in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**63:
        return int(value)
    return value


def as_param(value: Any) -> Param:
    value = canonical(value)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)  # JSON has no such numbers
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(canonical(value), sort_keys=True).encode()).hexdigest()[:16]


def flattened(config: Config, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in config.items():
        if isinstance(value, dict) and value:
            yield from flattened(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def holds(config: Config, key: str) -> bool:
    node: Any = config
    for name in key.split("."):
        if not isinstance(node, dict) or name not in node:
            return False
        node = node[name]
    return True


def select(config: Config, key: str) -> Any:
    node: Any = config
    for name in key.split("."):
        node = node[name]
    return node


def is_under(key: str, sections: tuple[str, ...]) -> bool:
    return any(key == section or key.startswith(f"{section}.") for section in sections)


def assign(config: Config, key: str, value: Any) -> None:
    *sections, last = key.split(".")
    for name in sections:
        if not isinstance(config.get(name), dict):
            config[name] = {}
        config = config[name]
    config[last] = value


def literal(value: Any) -> Any:
    """Text that would be read as an interpolation stays text."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


def nearest(word: str, known: list[str]) -> str | None:
    """What a mistyped `word` may have meant. A bare `n` finds `topology.n`."""
    last = word.rpartition(".")[2].lower()
    same_ending = [name for name in known if name.rpartition(".")[2].lower() == last]
    return next(iter(same_ending or get_close_matches(word, known, n=1, cutoff=0.5)), None)
