"""Calling a method that a user may have written, and checking what it returns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from netgames.arrays import FloatArray
from netgames.errors import InputError
from netgames.model.tracing.formula import Formula
from netgames.model.tracing.symbols import Symbols
from netgames.model.tracing.tape import AFFINE, CONSTANT, Tape
from netgames.model.tracing.trace import Untraceable, on_symbols, trace

PAYOFF = ("payoff", "x", "s", "k")
GROUP_PAYOFF = ("group_payoff", "x", "s", "size")
SWITCH = ("switch_probability", "x", "s", "k", "gain")
COPY = ("copy_probability", "own", "other")
# Enough entries for a rare random draw to show.
_FEWEST_REPEATS = 2048
_LARGEST_NOISE = 1e-3  # so that one huge penalty does not hide the differences among the other payoffs


@dataclass(frozen=True)
class Method:
    owner: object
    signature: tuple[str, ...]  # its name, then those of its arguments

    def __str__(self) -> str:
        return f"{type(self.owner).__name__}.{self.signature[0]}"

    @property
    def function(self) -> Callable[..., Any]:
        if isinstance(self.owner, type):
            raise InputError(f"{self.owner.__name__} is a class; pass an instance, such as {self.owner.__name__}()")
        function = getattr(self.owner, self.signature[0], None)
        if not callable(function):
            raise InputError(f"{type(self.owner).__name__} has no method {self._spelled}; add one that works on arrays")
        return function

    @property
    def is_built_in(self) -> bool:
        return str(getattr(self.function, "__module__", "")).startswith(f"{__package__}.")

    def __call__(self, *arguments: np.ndarray) -> FloatArray:
        """Its values for flat arrays of one length, checked to be a function of each entry."""
        values = self.values(*arguments)
        if not self.is_built_in and values.size:
            self._check_pure(values, arguments)
            self.check_no_cut_off(values, arguments)
        return values

    def values(self, *arguments: np.ndarray) -> FloatArray:
        values = self.unchecked(arguments)
        self.check_range(values, arguments)
        return values

    def check_range(self, values: FloatArray, arguments: tuple[np.ndarray, ...]) -> None:
        wrong, advice = ~np.isfinite(values), "return finite numbers"
        if self.signature in (SWITCH, COPY) and not wrong.any():
            wrong, advice = (values < 0) | (values > 1), "keep it from 0 to 1"
        if wrong.any():
            entry = int(np.argmax(wrong))
            raise InputError(f"{self} returned {_spell(values[entry])} at {self._place(arguments, entry)}; {advice}")

    def traced(self, kinds: str, *, tolerance: float = 0.0, players: int | None = None) -> Formula:
        """Its formula. `kinds` has an i or an f for each argument."""

        def record(tape: Tape) -> Iterator[Any]:
            inputs = [[tape.input(AFFINE if name == "s" else CONSTANT)] for name in self.signature[1:]]
            yield on_symbols(self.function, tape)(
                *(Symbols(tape, of, f"{kind}8") for of, kind in zip(inputs, kinds, strict=True))
            )

        first, second = (trace(str(self), record, tolerance=tolerance, players=players) for _ in range(2))
        if not first.equals(second):
            raise self.impure("is random or keeps state: two calls did different arithmetic")
        return first

    def verify(self, values: FloatArray, compiled: FloatArray) -> None:
        """Compare its own values with its formula's, in case it treats symbols unlike arrays."""
        noise = min(1e-9 * np.abs(values).max(initial=0), _LARGEST_NOISE)
        if not np.allclose(compiled, values, rtol=1e-9, atol=noise):
            raise Untraceable(f"{self} cannot be compiled (its values then differ)")

    def impure(self, evidence: str) -> InputError:
        return InputError(
            f"{self} {evidence}. It is evaluated once for all rounds, so make each value depend only on its own "
            f"{', '.join(self.signature[1:])}; chance belongs in a rule's probability, or in epsilon"
        )

    @property
    def _spelled(self) -> str:
        return f"{self.signature[0]}({', '.join(self.signature[1:])})"

    def unchecked(self, arguments: tuple[np.ndarray, ...]) -> FloatArray:
        function = self.function
        try:
            with np.errstate(all="ignore"):  # np.where(k > 0, s / k, 0) is fine; what it returns is checked
                returned = np.asarray(function(*(argument.copy() for argument in arguments)))
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"{self} raised {type(error).__name__}: {error}; {self._spelled} must work on numpy arrays"
            ) from error
        if returned.shape != arguments[0].shape:
            raise InputError(
                f"{self} returned shape {returned.shape} for arrays of shape {arguments[0].shape}; "
                "return one number for each entry"
            )
        if returned.dtype.kind not in "biuf":
            raise InputError(f"{self} returned values of type {returned.dtype}; return real numbers")
        return returned.astype(np.float64)

    def _check_pure(self, values: FloatArray, arguments: tuple[np.ndarray, ...]) -> None:
        """Ask again for the same entries: backwards, and then only the first or the last few."""
        order = np.arange(values.size)
        backwards = np.resize(order[::-1], max(values.size, _FEWEST_REPEATS))
        for entries in (backwards, order[: min(values.size // 2 + 1, 64)], order[-2:]):
            subset = tuple(argument[..., entries] for argument in arguments)
            first, second = values[entries], self.unchecked(subset)
            # Vectorised and scalar loops may round differently.
            differs = ~np.isclose(second, first, rtol=1e-9, atol=1e-12 * np.abs(values).max())
            if differs.any():
                repeats = np.array_equal(second, self.unchecked(subset), equal_nan=True)
                cause = "depends on the other entries or their order" if repeats else "is random or keeps state"
                entry = int(np.argmax(differs))
                raise self.impure(
                    f"{cause}: at {self._place(subset, entry)} it returned {_spell(first[entry])}, "
                    f"and then {_spell(second[entry])}"
                )

    def check_no_cut_off(self, values: FloatArray, arguments: tuple[np.ndarray, ...]) -> None:
        """Integers silently wrap round, as s**10 does from s = 79, and np.zeros_like(s) drops fractions."""
        if self.signature == COPY:
            return
        for first in (0, 1):  # x as a float too, unless the method needs it whole, as an index does
            floats = (*arguments[:first], *(argument.astype(float, copy=False) for argument in arguments[first:]))
            try:
                real = self.unchecked(floats)
                break
            except InputError:
                continue
        else:
            return
        if np.array_equal(real, values):
            return
        noise = min(1e-9 * np.abs(values).max(), _LARGEST_NOISE)
        differs = np.isfinite(real) & ~np.isclose(real, values, rtol=1e-6, atol=noise)
        if differs.any():
            entry = int(np.argmax(differs))
            raise InputError(
                f"{self} returned {_spell(values[entry])} at {self._place(arguments, entry)}, "
                f"but {_spell(real[entry])} for the same numbers as floats, so an integer overflows or cuts off; "
                "begin it with s, k = s * 1.0, k * 1.0, and make new arrays with dtype=float"
            )

    def _place(self, arguments: tuple[np.ndarray, ...], entry: int) -> str:
        named = zip(self.signature[1:4], arguments, strict=False)
        return ", ".join(
            f"{name}={column[entry]:.10g}" if column.ndim == 1 else f"{name}={column[:, entry].tolist()}"
            for name, column in named
        )


def _spell(value: float) -> str:
    return "NaN" if np.isnan(value) else f"{value:g}"
