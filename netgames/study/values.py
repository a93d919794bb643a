"""Config values: dotted keys, and one spelling for each number."""

import hashlib
import json
import math
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from netgames.results.records import Param

Config = dict[str, Any]

# A float holds almost 16 digits, and arithmetic such as 0.05 * 3 spoils the last two.
DIGITS = 14


def denoised(value: Any) -> Any:
    """`value` with 0.15000000000000002 turned into 0.15, at any depth."""
    if isinstance(value, dict):
        return {key: denoised(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [denoised(inner) for inner in value]
    if isinstance(value, float) and math.isfinite(value) and not value.is_integer():
        return float(f"{value:.{DIGITS}g}")
    return value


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


def assign(config: Config, key: str, value: Any) -> None:
    *sections, last = key.split(".")
    for name in sections:
        if not isinstance(config.get(name), dict):
            config[name] = {}
        config = config[name]
    config[last] = value


def nearest(word: str, known: list[str]) -> str | None:
    """What a mistyped `word` may have meant. A bare `n` finds `topology.n`."""
    last = word.rpartition(".")[2].lower()
    same_ending = [name for name in known if name.rpartition(".")[2].lower() == last]
    return next(iter(same_ending or get_close_matches(word, known, n=1, cutoff=0.5)), None)
