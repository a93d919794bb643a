"""The formulas of several points as one, whose numbers differ by lane."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netgames.engine.choice import WIDEST
from netgames.model.tracing.formula import Formula, Step, needed_steps

_ZERO, _ONE = Step("literal", (), 0), Step("literal", (), 1)
_KEEP_FINITE = ("input", "literal", "add", "subtract", "negative")


class SharedFormula(NamedTuple):
    """Its steps may also be a `literal`, which is the number in its slot for all lanes."""

    steps: tuple[Step, ...]
    outputs: tuple[int, ...]


class Numbers:
    """Collects the constants and arrays of a vector's formulas, each only once."""

    def __init__(self, rows: int) -> None:
        self._rows = rows  # the players, and any padding
        self._constants: dict[bytes, int] = {}
        self._arrays: dict[bytes, int] = {}

    def share(self, formulas: Sequence[Formula]) -> SharedFormula:
        """One formula for each lane. Steps that repeat, or that add 0 or multiply by 1, go; no lane's value changes."""
        first, constants = formulas[0], np.column_stack([formula.constants for formula in formulas])
        steps: dict[Step, int] = {_ZERO: 0, _ONE: 1}
        places: list[int] = []
        finite = {0, 1}
        for operation, operands, slot in first.steps:
            step = Step(operation, tuple(places[operand] for operand in operands), slot)
            if operation == "constant":
                step = self._constant(constants[slot])
            elif operation in ("player", "table"):
                step = step._replace(slot=self._array([formula.arrays[slot] for formula in formulas]))
            step = _unfused(step)
            place = _simplified(step, finite)
            places.append(steps.setdefault(step, len(steps)) if place is None else place)
            if place is None and step.operation in _KEEP_FINITE and finite.issuperset(step.operands):
                finite.add(places[-1])
        return only(SharedFormula(tuple(steps), tuple(places[output] for output in first.outputs)))

    def arrays(self) -> dict[str, np.ndarray]:
        """Each constant fills the widest vector, with its lanes repeated. An array has a row for each entry."""
        constants = [np.resize(np.frombuffer(lanes), WIDEST) for lanes in self._constants]
        return {"constants": np.array(constants)} | {
            f"array{slot}": np.frombuffer(content) for content, slot in self._arrays.items()
        }

    def _constant(self, lanes: np.ndarray) -> Step:
        if lanes[0] in (0, 1) and (lanes == lanes[0]).all():
            return Step("literal", (), int(lanes[0]))
        return Step("constant", (), self._constants.setdefault(lanes.tobytes(), len(self._constants)))

    def _array(self, lanes: list[np.ndarray]) -> int:
        padded = np.pad(np.column_stack(lanes), ((0, max(self._rows - lanes[0].size, 0)), (0, 0)), "edge")
        return self._arrays.setdefault(padded.tobytes(), len(self._arrays))


def only(formula: SharedFormula, outputs: slice = slice(None)) -> SharedFormula:
    """Some of its outputs, with just the steps that they need."""
    place = {old: new for new, old in enumerate(needed_steps(formula.steps, formula.outputs[outputs]))}
    steps = (formula.steps[old] for old in place)
    return SharedFormula(
        tuple(step._replace(operands=tuple(place[operand] for operand in step.operands)) for step in steps),
        tuple(place[output] for output in formula.outputs[outputs]),
    )


def _unfused(step: Step) -> Step:
    """A count times a slope plus a base needs less where the slope is 0 or 1, or the base is 0."""
    if step.operation != "multiply_add":
        return step
    count, slope, base = step.operands
    if slope in (0, 1):
        return Step("add", (base, count if slope else 0))
    return step if base else Step("multiply", (count, slope))


def _simplified(step: Step, finite: set[int]) -> int | None:
    """An earlier step that has the same value. Steps 0 and 1 are those numbers."""
    if len(step.operands) != 2:
        return None
    operation, (left, right) = step.operation, step.operands
    if operation in ("add", "multiply") and left in (0, 1) and right != 0:
        left, right = right, left
    if (operation, right) in (("add", 0), ("subtract", 0), ("multiply", 1), ("divide", 1)):
        return left
    return 0 if (operation, right) == ("multiply", 0) and left in finite else None
