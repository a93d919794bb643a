"""A method's arithmetic, written down as statements on single numbers, for when no table can hold its values.

The method is called once with symbols in place of arrays, and each numpy operation on them adds a statement. The
statements hold only this module's templates and positions in the constants, never any text or number of the user's.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import FunctionType, MethodType
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from netgames.arrays import FloatArray
from netgames.errors import InputError
from netgames.model.methods import Method

# The first constant is the relative difference up to which two numbers are tied. It is 0 unless s is real, where
# 0.1 + 0.2 + 0.7 must reach a step at 1.
_TIED = "abs({0} - {1}) < c[0] * abs({0})"
_WHOLE = "(np.rint({0}) if abs({0} - np.rint({0})) < c[0] * abs({0}) else {0})"
_ONE_ARGUMENT = "exp exp2 expm1 log log2 log10 log1p sqrt sin cos tan arctan sinh cosh tanh sign rint"
_TEMPLATES = {
    **{name: f"np.{name}({{0}})" for name in _ONE_ARGUMENT.split()},
    **{name: f"np.{name}({{0}}, {{1}})" for name in ("minimum", "maximum", "fmin", "fmax", "logaddexp", "power")},
    **{name: f"np.{name}({_WHOLE})" for name in ("floor", "ceil", "trunc")},
    "add": "0.0 if abs({0} + {1}) < c[0] * abs({0}) else {0} + {1}",
    "subtract": f"0.0 if {_TIED} else {{0}} - {{1}}",
    "multiply": "{0} * {1}",
    "divide": "{0} / {1}",
    "negative": "-{0}",
    "positive": "{0}",
    "absolute": "abs({0})",
    "fabs": "abs({0})",
    "square": "{0} * {0}",
    "reciprocal": "1.0 / {0}",
    "expit": "1.0 / (1.0 + np.exp(-{0}))",
    "heaviside": "{1} if {0} == 0 else np.float64({0} > 0)",
    "greater": f"np.float64(({{0}} > {{1}}) > ({_TIED}))",
    "less": f"np.float64(({{0}} < {{1}}) > ({_TIED}))",
    "greater_equal": f"np.float64(({{0}} >= {{1}}) | ({_TIED}))",
    "less_equal": f"np.float64(({{0}} <= {{1}}) | ({_TIED}))",
    "equal": f"np.float64(({{0}} == {{1}}) | ({_TIED}))",
    "not_equal": f"np.float64(({{0}} != {{1}}) > ({_TIED}))",
    "logical_and": "np.float64(({0} != 0) & ({1} != 0))",
    "logical_or": "np.float64(({0} != 0) | ({1} != 0))",
    "logical_xor": "np.float64(({0} != 0) ^ ({1} != 0))",
    "logical_not": "np.float64({0} == 0)",
}
# What an operation means when its result is of this kind of type.
_BY_KIND = {
    ("b", "add"): _TEMPLATES["logical_or"],
    ("b", "bitwise_or"): _TEMPLATES["logical_or"],
    ("b", "bitwise_and"): _TEMPLATES["logical_and"],
    ("b", "bitwise_xor"): _TEMPLATES["logical_xor"],
    ("b", "invert"): _TEMPLATES["logical_not"],
    ("i", "floor_divide"): "{0} // {1} if {1} else 0.0",
    ("i", "remainder"): "{0} % {1} if {1} else 0.0",
    ("i", "reciprocal"): None,
}
# How a value depends on s.
_CONSTANT, _AFFINE, _CURVED = range(3)


class Untraceable(InputError):
    """The method does something other than arithmetic on each entry."""


@dataclass(frozen=True, eq=False)
class Formula:
    """Statements on the floats a0 to a3, the array c of constants and the index `player`. The last one sets `value`."""

    method: Method
    statements: tuple[str, ...]
    constants: FloatArray
    is_affine: bool  # in s
    is_per_player: bool


def trace(method: Method, kinds: str, *, tolerance: float = 0.0, players: int | None = None) -> Formula:
    """`kinds` has an i or an f for each argument. An array of `players` numbers holds a value for each player."""
    function = _with_symbolic_numpy(method.function)
    try:
        first, second = (_Tape(tolerance, players).record(method, function, kinds) for _ in range(2))
    except Exception as error:
        raise Untraceable(f"{method} cannot be compiled ({type(error).__name__}: {error})") from error
    if first.statements != second.statements or not np.array_equal(first.constants, second.constants, equal_nan=True):
        raise method.impure("is random or keeps state: two calls did different arithmetic")
    return first


def look_up(method: Method, table: FloatArray, first_row: np.ndarray) -> Formula:
    """The formula that reads `table[first_row[player] + s, x]`."""
    tape = _Tape(0.0, first_row.size)
    return tape.record(method, lambda x, s: tape.entry(table.ravel(), (2 * (s + first_row) + x).name), "ii")


class _Tape:
    def __init__(self, tolerance: float, players: int | None) -> None:
        self._players = players
        self._statements: list[str] = []
        self._numbers = [tolerance]
        self._arrays: dict[int, np.ndarray] = {}  # by the position of the number that says where they begin

    def record(self, method: Method, function: Callable[..., Any], kinds: str) -> Formula:
        arguments = [
            _Symbol(self, f"a{index}", np.dtype(f"{kind}8"), _AFFINE if name == "s" else _CONSTANT)
            for index, (kind, name) in enumerate(zip(kinds, method.signature[1:], strict=False))
        ]
        with np.errstate(all="ignore"):
            value = self.symbol(function(*arguments))
        start = len(self._numbers)
        for position, array in self._arrays.items():
            self._numbers[position], start = start, start + array.size
        constants = np.concatenate([self._numbers, *self._arrays.values()], dtype=np.float64)
        statements = (*self._statements, f"value = {value.name}")
        return Formula(method, statements, constants, value.order <= _AFFINE, bool(self._arrays))

    def write(self, expression: str, dtype: np.dtype, order: int) -> "_Symbol":
        if dtype.kind not in "bi" and dtype != np.float64:
            raise TypeError(f"it computes in {dtype}")
        self._statements.append(f"v{len(self._statements)} = {expression}")
        return _Symbol(self, f"v{len(self._statements) - 1}", dtype, min(order, _CURVED))

    def symbol(self, value: Any) -> "_Symbol":
        if isinstance(value, _Symbol):
            return value
        array = np.asarray(value)
        if array.dtype.kind in "biuf" and array.shape == (self._players,):
            return self.entry(array, "player", _CONSTANT)
        if array.dtype.kind not in "biuf" or array.ndim:
            raise TypeError(f"it uses values of shape {array.shape} and type {array.dtype}")
        self._numbers.append(float(array))
        return _Symbol(self, f"c[{len(self._numbers) - 1}]", array.dtype, _CONSTANT)

    def entry(self, array: np.ndarray, index: str, order: int = _CURVED) -> "_Symbol":
        self._arrays[len(self._numbers)] = array
        start = self.symbol(0).name
        dtype = np.dtype(np.float64) if array.dtype.kind in "uf" else array.dtype
        return self.write(f"c[int({start}) + int({index})]", dtype, order)


class _Shape:
    """Stands for the symbols' shape, which no real array has."""

    def __init__(self, tape: _Tape) -> None:
        self.tape = tape


class _Symbol(NDArrayOperatorsMixin):
    def __init__(self, tape: _Tape, name: str, dtype: np.dtype, order: int) -> None:
        self.tape, self.name, self.dtype, self.order, self.shape = tape, name, dtype, order, _Shape(tape)

    def __array_ufunc__(self, ufunc: np.ufunc, how: str, *inputs: Any, out: Any = None, where: Any = None) -> Any:
        name, operands = ufunc.__name__, [self.tape.symbol(operand) for operand in inputs]
        if how != "__call__" or ufunc.nout != 1 or (out and not isinstance(out[0], _Symbol)):
            raise TypeError(f"it uses {name} on more than each entry")
        dtype = ufunc(*(np.ones(1, operand.dtype) for operand in operands)).dtype
        template = _BY_KIND.get((dtype.kind, name), _TEMPLATES.get(name))
        if template is None:
            raise TypeError(f"it uses {name} on {dtype}")
        orders = [operand.order for operand in operands]
        if dtype.kind != "b" and name in ("add", "subtract", "negative", "positive"):
            order = max(orders)
        elif name == "multiply" or (name == "divide" and orders[1] == _CONSTANT):
            order = sum(orders)
        else:
            order = _CURVED * any(orders)
        result = self.tape.write(template.format(*(operand.name for operand in operands)), dtype, order)
        if not out:
            return result if where is None else NotImplemented
        out[0]._become(result if where is None else _where(where, result, out[0]))
        return out[0]

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        if function.__name__ not in _FUNCTIONS:
            raise TypeError(f"it uses {function.__name__}")
        return _FUNCTIONS[function.__name__](*arguments, **keywords)

    def __array__(self, *_: Any, **__: Any) -> Any:
        raise TypeError("it needs the values of its arrays, as an index, a loop or an `if` does")

    __bool__ = __float__ = __index__ = __iter__ = __len__ = __array__

    def __getitem__(self, mask: Any) -> "_Symbol":
        """The entries that a mask leaves out are computed too, and dropped again when the result is assigned."""
        if not isinstance(mask, _Symbol) or mask.dtype != bool:
            raise TypeError("it picks entries by their position")
        return self.copy()

    def __setitem__(self, mask: Any, value: Any) -> None:
        self._become(_where(mask, value, self[mask]))

    def _become(self, other: "_Symbol") -> None:
        other = other.astype(self.dtype)
        self.name, self.order = other.name, other.order

    def astype(self, dtype: Any, copy: bool = True) -> "_Symbol":
        dtype = np.dtype(dtype)
        if dtype.kind == "b":
            return self != 0
        whole: Any = np.trunc(self) if dtype.kind == "i" and self.dtype.kind == "f" else self
        return self.tape.write(whole.name, dtype, whole.order)

    def copy(self) -> "_Symbol":
        return _Symbol(self.tape, self.name, self.dtype, self.order)

    def clip(self, min: Any = None, max: Any = None) -> Any:
        return _clip(self, min, max)


def _where(condition: Any, then: Any, otherwise: Any) -> _Symbol:
    tape = next(operand.tape for operand in (condition, then, otherwise) if isinstance(operand, _Symbol))
    condition, then, otherwise = map(tape.symbol, (condition, then, otherwise))
    order = max(_CURVED * bool(condition.order), then.order, otherwise.order)
    dtype = np.result_type(then.dtype, otherwise.dtype)
    return tape.write(f"{then.name} if {condition.name} != 0 else {otherwise.name}", dtype, order)


def _clip(a: Any, a_min: Any = None, a_max: Any = None) -> Any:
    a = a if a_min is None else np.maximum(a, a_min)
    return a if a_max is None else np.minimum(a, a_max)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = np.where(condition, choice, default)
    return default


def _full(like: Any, fill_value: Any, dtype: Any = None) -> _Symbol:
    value = like.tape.symbol(fill_value)
    return value.astype(dtype or getattr(like, "dtype", value.dtype))


def _filled(value: float, like: Any, dtype: Any = None) -> _Symbol:
    return _full(like, value, dtype)


def _as_array(a: _Symbol, dtype: Any = None) -> _Symbol:
    return a if dtype is None or a.dtype == dtype else a.astype(dtype)


_FILLS: dict[str, Any] = {
    "zeros": partial(_filled, 0.0),
    "empty": partial(_filled, 0.0),
    "ones": partial(_filled, 1.0),
    "full": _full,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "where": _where,
    "clip": _clip,
    "select": _select,
    "isclose": lambda a, b, rtol=1e-5, atol=1e-8: abs(a - b) <= atol + rtol * abs(b),
    "shape": lambda a: a.shape,
    "asarray": _as_array,
    "asanyarray": _as_array,
    "array": lambda a, dtype=None: _as_array(a, dtype).copy(),
    **_FILLS,
    **{f"{name}_like": fill for name, fill in _FILLS.items()},
}


class _SymbolicNumpy:
    """numpy, whose functions that make arrays cannot be told of symbols in any other way."""

    def __getattr__(self, name: str) -> Any:
        def either(first: Any, *arguments: Any, **keywords: Any) -> Any:
            chosen = _FUNCTIONS[name] if isinstance(first, _Symbol | _Shape) else getattr(np, name)
            return chosen(first, *arguments, **keywords)

        return either if name in _FUNCTIONS else getattr(np, name)


def _with_symbolic_numpy(function: Any) -> Callable[..., Any]:
    """A copy of the function with its own globals, so that no other thread sees the change."""
    if isinstance(function, MethodType):
        return MethodType(_with_symbolic_numpy(function.__func__), function.__self__)
    if not isinstance(function, FunctionType):
        return function
    names = {name: _SymbolicNumpy() if value is np else value for name, value in function.__globals__.copy().items()}
    copy = FunctionType(function.__code__, names, function.__name__, function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy
