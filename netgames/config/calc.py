"""`${calc:…}`: arithmetic, and nothing else."""

import ast
import math
import operator
from fractions import Fraction
from typing import Any

from netgames.errors import InputError

_LONGEST = 500
_MOST_BITS = 4_000
_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def calculate(expression: object) -> int | float:
    """In exact fractions, so that 0.3 − 3·0.1 is 0."""
    text = str(expression).strip()
    if len(text) > _LONGEST:
        raise InputError(f"calc takes at most {_LONGEST} characters; shorten {text[:40]}…")
    try:
        value = _value(ast.parse(text, mode="eval").body)
        return int(value) if value.denominator == 1 and abs(value) < 2**63 else float(value)
    except ZeroDivisionError:
        problem = "divides by zero"
    except (OverflowError, ValueError):
        problem = "has no finite real value"
    except (SyntaxError, KeyError, RecursionError, MemoryError):
        problem = "is not arithmetic; use numbers, ${KEY}, brackets and + - * / // % **"
    raise InputError(f"calc: {text} {problem}")


def _value(node: ast.expr) -> Fraction:
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        return Fraction(repr(node.value))
    if isinstance(node, ast.UnaryOp):
        return _OPERATORS[type(node.op)](_value(node.operand))
    if not isinstance(node, ast.BinOp):
        raise SyntaxError
    left, right = _value(node.left), _value(node.right)
    if not isinstance(node.op, ast.Pow):
        return Fraction(_OPERATORS[type(node.op)](left, right))
    if right.denominator == 1 and abs(right) * (left.numerator * left.denominator).bit_length() <= _MOST_BITS:
        return left ** int(right)
    return Fraction(math.pow(left, right))
