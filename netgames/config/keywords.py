"""Stage 1, for Python: the keys given to `sweep`, as the overrides that a command's words would give."""

import os
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np

from netgames.config.flags import FOLDERS
from netgames.config.hydra_adapter import Composer
from netgames.config.interpolation import references
from netgames.config.keys import GROUPS, LISTS
from netgames.config.objects import Given
from netgames.config.request import MAX_POINTS, Override, Request, shown_words
from netgames.config.words import without_range_noise
from netgames.errors import InputError
from netgames.results.params import format_value
from netgames.seeds import as_seed
from netgames.study.values import is_short, is_under, literal

_NEED_A_FOLDER = ("tracking", "animate")


def request_of(keys: Mapping[str, Any]) -> Request:
    given = dict(keys)
    composer = Composer(*(given.pop(name, None) for name in FOLDERS))
    if not (writes := given.get("output_dir") is not None):
        given.pop("output_dir", None)
    overrides = _overrides(given)
    for override in overrides:
        if not writes and is_under(override.key, _NEED_A_FOLDER) and any(override.values):
            raise InputError(f"{override.key} needs a folder to write to; add output_dir='outputs'")
    command = f"netgames.sweep({' '.join(shown_words(overrides))})"
    return Request(overrides, composer, command, multirun=True, writes=writes)


def _overrides(keys: Mapping[str, Any]) -> list[Override]:
    flat = _flattened(keys)
    # A keyword cannot begin with +, so a key that another value refers to needs none.
    referred = {name for key, value in flat.items() if isinstance(value, str | list) for name in references(key, value)}
    overrides = []
    for name, given in flat.items():
        key = name.lstrip("+")
        is_axis = _is_axis(key, given)
        if key == "measures" and given is not None:
            raise InputError("measures names no measure; write measures={'NAME': function}")
        values = [_plain(key, value) for value in (_listed(name, given) if is_axis else [given])]
        if _is_even_grid(values):
            # Only where that gives a short decimal, so that 1/3 is the same point in a grid as on its own.
            rounded = without_range_noise(values)
            values = [new if is_short(new) else old for old, new in zip(values, rounded, strict=True)]
        word = f"{name}={','.join(map(format_value, values))}"
        overrides.append(
            Override(word, key, values, is_axis, name != key or (key in referred and not is_under(key, GROUPS)))
        )
    return overrides


def _flattened(keys: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in keys.items():
        if not isinstance(name, str):
            raise InputError(f"{prefix}{name!r} is not a key; write keys as text, such as 'topology.n'")
        flat |= _flattened(value, f"{prefix}{name}.") if isinstance(value, Mapping) else {prefix + name: value}
    return flat


def _is_axis(key: str, given: Any) -> bool:
    if key == "start" and _holds_actions(given):
        return False
    if key in GROUPS:  # a graph or a matrix can be iterated too
        return type(given) in (list, tuple) or isinstance(given, Iterator) or getattr(given, "ndim", 0) == 1
    if key in LISTS and isinstance(given, list | tuple | np.ndarray):
        return _depth(given) > LISTS[key]
    return isinstance(given, Iterable) and not isinstance(given, str | bytes) and getattr(given, "ndim", 1) > 0


def _depth(given: Any) -> int:
    is_list = isinstance(given, list | tuple) or getattr(given, "ndim", 0) > 0
    return 1 + max(map(_depth, given), default=0) if is_list else 0


def _holds_actions(given: Any) -> bool:
    """Whether it is one start, and no list of options or of starts."""
    is_sequence = type(given) in (list, tuple) or getattr(given, "ndim", 0) == 1
    return is_sequence and isinstance(next(iter(given), None), Real | np.bool_)


def _listed(key: str, given: Iterable[Any]) -> list[Any]:
    values = [value for value, _ in zip(given, range(MAX_POINTS + 1), strict=False)]
    if not 0 < len(values) <= MAX_POINTS:
        raise InputError(f"{key} has {'too many' if values else 'no'} values; give from 1 to {MAX_POINTS:,}")
    return sorted(values) if isinstance(given, set | frozenset) else values


def _plain(key: str, value: Any) -> Any:
    if key == "seed" and (value is None or isinstance(value, np.random.Generator)):
        return as_seed(value)
    if isinstance(value, np.floating):
        return float(str(value))  # a float32 0.1 is meant as 0.1
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and key not in GROUPS):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return literal(os.fspath(value))
    if isinstance(value, int | float | str | None):
        return value
    if key in GROUPS or key.startswith("measures."):
        return Given(value)
    if isinstance(value, list | tuple):
        return [_plain(key, entry) for entry in value]
    raise InputError(f"{key} is a {type(value).__name__}; give a number, a text, or a list of them")


def _is_even_grid(values: list[Any]) -> bool:
    if len(values) < 3 or not all(isinstance(value, float) for value in values) or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    return bool(np.allclose(steps, steps[0], rtol=1e-9, atol=0))
