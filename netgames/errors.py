"""Bad input, and the checks on numbers that detect it."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any


class InputError(ValueError):
    """The user asked for something that cannot be done. The message names the cause and the way out."""


class ParameterError(InputError):
    """One named value is wrong. It reads `key=value problem`."""

    def __init__(self, key: str, value: object, problem: str) -> None:
        super().__init__(key, value, problem)
        self.key, self.value, self.problem = key, value, problem

    def __str__(self) -> str:
        return f"{self.key}={self.value} {self.problem}"


class UnknownKey(ParameterError):
    def __str__(self) -> str:
        return f"{self.key} {self.problem}"


@contextmanager
def renaming(name_of: Callable[[str], str]) -> Iterator[None]:
    """Give a ParameterError the key that the user typed, such as `topology.n` for `n`."""
    try:
        yield
    except ParameterError as error:
        error.key = name_of(error.key)
        error.args = (error.key, error.value, error.problem)
        raise


def check_number(
    key: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> float:
    """Return `value` as a finite float within the given bounds."""
    number = _finite(value)
    if number is not None and not (
        (above is not None and number <= above)
        or (at_least is not None and number < at_least)
        or (below is not None and number >= below)
        or (at_most is not None and number > at_most)
    ):
        return number
    bounds = {"above": above, "at least": at_least, "below": below, "at most": at_most}
    limits = " and ".join(f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None)
    problem = "is not a finite number" if number is None else "is out of range"
    raise ParameterError(key, value, f"{problem}; choose a number {'that is ' + limits if limits else 'such as 0.5'}")


def check_integer(key: str, value: object, *, at_least: int = 0, at_most: int = 2**63 - 1) -> int:
    """Return `value` as an int within the given bounds. A whole float, such as 1e5, is accepted."""
    if not isinstance(value, Real) or (number := _finite(value)) is None or not number.is_integer():
        raise ParameterError(key, value, f"is not a whole number; choose one that is at least {at_least}")
    whole = int(value)  # type: ignore[call-overload]
    if whole < at_least:
        raise ParameterError(key, value, f"is too small; choose a whole number that is at least {at_least}")
    if whole > at_most:
        raise ParameterError(key, value, f"is too large; choose a whole number that is at most {at_most}")
    return whole


def check_choice(key: str, value: object, choices: tuple[Any, ...]) -> Any:
    if not isinstance(value, str) or value not in choices:
        raise ParameterError(key, value, f"is not known; choose {' or '.join(choices)}")
    return value


def check_flag(key: str, value: object) -> bool:
    if isinstance(value, str) or value not in (True, False):
        raise ParameterError(key, value, "is not a yes or no; choose true or false")
    return bool(value)


def check_unlabelled(key: str, values: object) -> None:
    """Values for the players are read by position, which would pass over the labels of a pandas Series."""
    index: Any = getattr(values, "index", None)
    if hasattr(index, "names") and (any(index.names) or list(index) != list(range(len(index)))):
        raise InputError(
            f"{key} is a pandas Series with labels, but values are read in the order of the players; pass "
            "series.loc[list(network.names)].to_numpy(), or series.to_numpy() if it has that order already"
        )


def _finite(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, Real):
        return None
    try:
        number = float(value)
    except OverflowError:
        return None
    return number if math.isfinite(number) else None
