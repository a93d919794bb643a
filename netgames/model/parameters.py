"""A parameter of a game or a rule: one number, or an array with a number for each player."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from netgames.arrays import FloatArray
from netgames.errors import InputError, ParameterError, check_number, check_unlabelled

Parameter = float | FloatArray


def player_parameters(part: object, n: int) -> list[str]:
    """The names of a game's or a rule's attributes that hold n numbers."""
    names = [*getattr(part, "__dict__", ()), *getattr(part, "__slots__", ()), *getattr(part, "_fields", ())]
    found, is_built_in = [], type(part).__module__.startswith(f"{__package__}.")
    values: dict[str, Any] = {name: getattr(part, name, None) for name in names}
    if is_built_in:  # each entry of a matrix is a parameter
        rows = enumerate(values.get("payoffs", ()))
        values |= {f"payoffs[{a}][{b}]": entry for a, row in rows for b, entry in enumerate(row)}
    for name, value in values.items():
        if getattr(value, "ndim", 0) == 1 or (
            isinstance(value, list | tuple) and value and isinstance(value[0], Real | np.bool_)
        ):
            if len(value) == n:
                check_unlabelled(name, value)
                found.append(name)
            elif is_built_in:
                raise InputError(f"{name} has {len(value)} values; give one for each of the {n} players")
    return found


def check_rule_field(rule: object, key: str, **bounds: float) -> None:
    """A rule has no meaning outside its bounds, so they hold for every player."""
    check_field(rule, key, check_number, **bounds)
    if np.ndim(values := getattr(rule, key)):
        try:
            for extreme in (values.min(), values.max()):
                check_number(key, extreme, **bounds)
        except ParameterError as error:
            raise ParameterError(key, f"{error.value:.3g}", f"of one player {error.problem} for all") from None


def check_field(part: object, key: str, check: Callable[..., float] = check_number, **bounds: float) -> None:
    value = checked(key, getattr(part, key), check, **bounds)
    if np.ndim(value):
        object.__setattr__(part, key, value)


def checked(key: str, value: Any, check: Callable[..., float] = check_number, **bounds: float) -> Parameter:
    """One number within its bounds, or a finite number for each player, to which the bounds do not apply."""
    if not isinstance(value, list | tuple) and not getattr(value, "ndim", 0):
        return check(key, value, **bounds)
    check_unlabelled(key, value)
    advice = "pass one number, or an array with a finite number for each player"
    try:
        values = np.array(value)
    except ValueError:
        raise InputError(f"{key} has rows of different lengths; {advice}") from None
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise InputError(f"{key} has shape {values.shape} and type {values.dtype}; {advice}")
    if not np.isfinite(values).all():
        player = int(np.argmin(np.isfinite(values)))
        raise InputError(f"{key} is {values[player]} for player {player}; {advice}")
    values = values.astype(np.float64)
    values.flags.writeable = False
    return values
