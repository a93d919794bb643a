"""Recording a formula. An operand is a `Value`, which is not known yet, or a float, which is."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from netgames.model.tracing.formula import Formula, Step, needed_steps

# How a value depends on the neighbours' actions.
CONSTANT, AFFINE, CURVED = range(3)
COMPARISONS = ("less", "less_equal", "equal", "not_equal")
ROUNDINGS = ("floor", "ceil", "trunc")
_SMOOTH = ("add", "subtract", "multiply", "negative", "absolute", "minimum", "maximum", "exp", "tanh")
_BASIC = (
    *COMPARISONS,
    *ROUNDINGS,
    *("add", "subtract", "multiply", "divide", "negative", "absolute", "minimum", "maximum", "where", "rint", "sqrt"),
    *("logical_and", "logical_or", "logical_xor", "logical_not", "power", "exp", "exp2", "expm1"),
    *("log", "log2", "log10", "log1p", "sin", "cos", "tan", "arctan", "sinh", "cosh", "tanh"),
)
# Other ufuncs, in terms of those. `do(operation, *operands)` records a step.
_DERIVED: dict[str, Callable[..., Any]] = {
    "positive": lambda do, a: a,
    "fabs": lambda do, a: do("absolute", a),
    "square": lambda do, a: a * a,
    "reciprocal": lambda do, a: do("divide", 1.0, a),
    "greater": lambda do, a, b: do("less", b, a),
    "greater_equal": lambda do, a, b: do("less_equal", b, a),
    "sign": lambda do, a: do("subtract", do("less", 0.0, a), do("less", a, 0.0)),
    "heaviside": lambda do, a, b: do("where", a, do("less", 0.0, a), b),
    "expit": lambda do, a: do("divide", 1.0, 1.0 + do("exp", do("negative", a))),
    "fmin": lambda do, a, b: do("where", do("equal", b, b), do("minimum", a, b), a),
    "fmax": lambda do, a, b: do("where", do("equal", b, b), do("maximum", a, b), a),
    "logaddexp": lambda do, a, b: (
        do("maximum", a, b) + do("log1p", do("exp", do("negative", do("absolute", do("subtract", a, b)))))
    ),
    # Only for whole numbers, where numpy makes a division by zero 0.
    "floor_divide": lambda do, a, b: do("where", b, do("floor", do("divide", a, b)), 0.0),
    "remainder": lambda do, a, b: do("where", b, do("subtract", a, b * do("floor_divide", a, b)), 0.0),
}


class Value:
    """Its operators are those that numpy needs to multiply matrices of objects."""

    __slots__ = ("order", "step", "tape")

    def __init__(self, tape: "Tape", step: int, order: int) -> None:
        self.tape, self.step, self.order = tape, step, order

    def __add__(self, other: Any) -> Any:
        return self.tape.apply("add", self, other)

    def __mul__(self, other: Any) -> Any:
        return self.tape.apply("multiply", self, other)

    def __bool__(self) -> bool:
        raise TypeError("it needs the values of its arrays, as an index, a loop or an `if` does")

    __radd__, __rmul__ = __add__, __mul__


class Tape:
    """Numbers whose relative difference is below `tolerance` are tied, so that 0.1 + 0.2 + 0.7 reaches a step at 1.

    An array whose last axis has the length `players` holds a value for each player.
    """

    def __init__(self, tolerance: float = 0.0, players: int | None = None) -> None:
        self.players, self._tolerance = players, tolerance
        self._steps: list[Step] = []
        self._numbers: list[Any] = []  # constants and arrays
        self._inputs = 0
        self._indices_fit: list[Value] = []
        self._plain_sums: dict[int, int] = {}  # for each sum that knows ties, the step that does not
        self._sensitive: list[int] = []  # steps in which 0 and a rounding error may have very different effects

    def input(self, order: int = CONSTANT) -> Value:
        self._inputs += 1
        return self._write(Step("input", (), self._inputs - 1), order)

    def of_player(self, array: np.ndarray) -> Value:
        return self._read("player", np.array(array, np.float64))  # a copy, since the method may change it later

    def look_up(self, table: np.ndarray, index: Value) -> Value:
        """An index may count from the end. Where numpy would raise an error, the entry is NaN, which is refused."""
        do = self.exactly
        index = do("where", do("less", index, 0), do("add", index, table.size), index)
        is_inside = do("logical_and", do("less_equal", 0, index), do("less", index, table.size))
        index = do("where", is_inside, index, table.size)
        return self._read("table", np.append(table, np.nan), index.step, order=CURVED * bool(index.order))

    def check_index(self, index: Any, size: int) -> None:
        """One that follows the neighbours may outgrow its array. The first result is then NaN, which is refused."""
        do = self.exactly
        if index.order:
            self._indices_fit.append(do("logical_and", do("less_equal", -1, index), do("less", index, size)))

    def apply(self, operation: str, *operands: Any) -> Any:
        if operation in _DERIVED:
            return _DERIVED[operation](self.apply, *operands)
        if operation not in _BASIC:
            raise TypeError(f"it uses {operation}")
        if operation == "where" and not isinstance(operands[0], Value):
            return operands[1] if operands[0] else operands[2]
        if not any(isinstance(operand, Value) for operand in operands):
            return float(getattr(np, operation)(*map(float, operands)))
        values = [self._value(operand) for operand in operands]
        if operation not in _SMOOTH and not (operation in COMPARISONS and all(isinstance(x, Value) for x in operands)):
            self._sensitive += [value.step for value in values[: 1 if operation == "where" else None]]
        result = self._with_ties(operation, *values) if self._tolerance else self.exactly(operation, *values)
        return Value(self, result.step, _order(operation, [value.order for value in values]))

    def exactly(self, operation: str, *operands: Any) -> Value:
        """A step that knows no ties."""
        values = [self._value(operand) for operand in operands]
        step = Step(operation, tuple(value.step for value in values))
        return self._write(step, _order(operation, [value.order for value in values]))

    def drop_idle_ties(self, chances: Iterable[Any], memory: Iterable[tuple[Value, Any]]) -> None:
        """Make a sum plain, which is twice as quick, unless its being exactly 0 may matter, now or through memory.

        `memory` pairs each input with its next value. Two values that are compared have a tolerance of their own.
        """
        next_of = {old.step: new.step for old, new in memory if isinstance(new, Value)}
        pending, reached = self._sensitive + [each.step for each in chances if isinstance(each, Value)], set()
        while pending:
            if (step := pending.pop()) not in reached:
                reached.add(step)
                operation, operands, _ = self._steps[step]
                pending += [next_of[step]] if step in next_of else [] if operation in COMPARISONS else operands
        for step in self._plain_sums.keys() - reached:
            self._steps[step] = self._steps[self._plain_sums[step]]

    def formula(self, results: Iterable[Any]) -> Formula:
        """Without the steps that no result needs."""
        outputs = [self._value(result) for result in results]
        for fits in self._indices_fit:
            outputs[0] = self.exactly("where", fits, outputs[0], np.nan)
        place = {old: new for new, old in enumerate(needed_steps(self._steps, [value.step for value in outputs]))}
        steps: list[Step] = []
        constants: list[float] = []
        arrays: list[np.ndarray] = []
        for operation, operands, slot in (self._steps[old] for old in place):
            if operation in ("constant", "player", "table"):
                kept: list[Any] = constants if operation == "constant" else arrays
                kept.append(self._numbers[slot])
                slot = len(kept) - 1
            steps.append(Step(operation, tuple(place[operand] for operand in operands), slot))
        is_affine = all(value.order <= AFFINE for value in outputs)
        places = tuple(place[value.step] for value in outputs)
        return Formula(tuple(steps), places, np.array(constants), tuple(arrays), is_affine)

    def _with_ties(self, operation: str, *operands: Value) -> Value:
        do = self.exactly

        def is_small(difference: Value) -> Value:
            return do("less", do("absolute", difference), do("multiply", self._tolerance, do("absolute", operands[0])))

        if operation in ROUNDINGS:
            whole = do("rint", *operands)
            return do("where", is_small(do("subtract", *operands, whole)), whole, do(operation, *operands))
        exact = do(operation, *operands)
        if operation in ("add", "subtract") and not all(self._is_flag(operand) for operand in operands):
            tied = do("where", is_small(exact), 0.0, exact)
            self._plain_sums[tied.step] = exact.step
            return tied
        if operation in ("less_equal", "equal"):
            return do("logical_or", exact, is_small(do("subtract", *operands)))
        if operation in COMPARISONS:
            return do("logical_and", exact, do("logical_not", is_small(do("subtract", *operands))))
        return exact

    def _is_flag(self, value: Value) -> bool:
        return self._steps[value.step].operation.startswith("logical")

    def _value(self, operand: Any) -> Value:
        return operand if isinstance(operand, Value) else self._read("constant", float(operand))

    def _read(self, operation: str, numbers: Any, *operands: int, order: int = CONSTANT) -> Value:
        self._numbers.append(numbers)
        return self._write(Step(operation, operands, len(self._numbers) - 1), order)

    def _write(self, step: Step, order: int) -> Value:
        self._steps.append(step)
        return Value(self, len(self._steps) - 1, order)


def _order(operation: str, orders: list[int]) -> int:
    if operation in ("add", "subtract", "negative") or (operation == "where" and orders[0] == CONSTANT):
        return max(orders)
    if operation == "multiply" or (operation == "divide" and orders[1] == CONSTANT):
        return min(sum(orders), CURVED)
    return CURVED * any(orders)
