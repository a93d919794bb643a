"""A fingerprint of an object from Python, so that a stored result is reused only for the code that made it.

Its files cannot tell: they may have been edited since it was made, and it may read a variable that has changed.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass
from functools import cached_property, partial
from operator import attrgetter
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from netgames.networks.network import Network
from netgames.study.sources import is_library, modules_along

# What Python itself keeps in a class, and what no behaviour depends on.
_BOOKKEEPING: tuple[str, ...] = ("__dict__", "__weakref__", "__doc__", "__module__", "__annotat", "__dataclass_")
_BOOKKEEPING += ("_abc_", "__abstractmethods__", "__parameters__", "__orig_bases__", "__slotnames__", "__replace__")
_BOOKKEEPING += ("__firstlineno__", "__static_attributes__")
# What has moved keeps the name that stored results know it by.
_FORMER_NAMES = {
    "netgames.config.objects._changed": "netgames.cli.config.objects._changed",
    "netgames.readers.read_network": "netgames.networks.readers.read_network",
}
_REACHING = {"eval", "exec", "globals", "getattr", "vars", "open"}
_IMPORTING = {"__import__", "import_module", "exec_module", "run_path"}


class _Unidentified(Exception):
    """It has no source file, or holds something whose content cannot be told."""


def object_digest(thing: object) -> str | None:
    """A hash of an object's state, its bytecode and all that this refers to. None if it cannot be told safely."""
    try:
        return hashlib.sha256(repr(_Walk().describe(thing)).encode()).hexdigest()
    except (_Unidentified, RecursionError, ValueError):  # the last: a closure over a name that has no value yet
        return None


class _Walk:
    def __init__(self) -> None:
        self._seen: dict[int, tuple[int, object]] = {}  # keeps each object alive, so that its id stays its own

    def describe(self, thing: Any) -> Any:
        if (
            thing is None
            or thing is ...
            or thing is MISSING
            or type(thing) in (bool, int, float, complex, str, bytes, range, slice)
        ):
            return "missing" if thing is MISSING else repr(thing)
        if type(thing) is np.ndarray or isinstance(thing, np.generic):
            content = repr(self.describe(thing.tolist())).encode() if thing.dtype.hasobject else thing.tobytes()
            return str(thing.dtype), thing.shape, hashlib.sha256(content).digest()
        if type(thing) in (tuple, list):
            return type(thing).__name__, [self.describe(item) for item in thing]
        if type(thing) in (set, frozenset):
            return sorted(repr(_Walk().describe(item)) for item in thing)
        if type(thing) is dict:
            return "dict", self.describe(list(thing.items()))
        if isinstance(thing, Network):
            return thing.digest
        if name := _library_name(thing):
            return _FORMER_NAMES.get(name, name)
        if id(thing) in self._seen:
            return "again", self._seen[id(thing)][0]
        self._seen[id(thing)] = len(self._seen), thing
        return self._function(thing) if isinstance(thing, FunctionType) else self.describe(_makeup(thing))

    def _function(self, function: FunctionType) -> Any:
        if not _has_file(function.__globals__):
            raise _Unidentified
        codes = list(_nested(function.__code__))
        steps = [step for code in codes for step in dis.get_instructions(code)]
        read = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
        imported = [step.argval for step in steps if step.opname == "IMPORT_NAME"]
        imports_by_name = any(_IMPORTING.intersection(code.co_names) for code in codes)
        if _REACHING.intersection(read) or imports_by_name or not all(map(_is_installed, imported)):
            raise _Unidentified  # it reaches for something that the bytecode does not name
        parts = [
            [(code.co_code, code.co_names, code.co_varnames, code.co_exceptiontable) for code in codes],
            [constant for code in codes for constant in code.co_consts if not isinstance(constant, CodeType)],
            [function.__defaults__, function.__kwdefaults__, vars(function)],
            [cell.cell_contents for cell in function.__closure__ or ()],
            {name: function.__globals__[name] for name in read if name in function.__globals__},
        ]
        return self.describe(parts)


def _makeup(thing: Any) -> Any:
    """What a class, a wrapper or an instance consists of."""
    if isinstance(thing, ModuleType | SimpleNamespace):
        return {name: value for name, value in vars(thing).items() if not name.startswith("__")}
    if isinstance(thing, type):
        if not _has_file(vars(sys.modules.get(thing.__module__, object))):
            raise _Unidentified
        members = {name: member for name, member in vars(thing).items() if not _is_generated(name, member)}
        defaults = (
            [(entry.name, entry.default, entry.default_factory) for entry in fields(thing)]
            if is_dataclass(thing)
            else []
        )
        return [thing.__qualname__, thing.__bases__, members, defaults]
    if isinstance(thing, partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, property):
        return [thing.fget, thing.fset]
    if isinstance(thing, cached_property):
        return thing.func
    *ancestors, _ = type(thing).__mro__
    foreign = [kind for kind in ancestors if _library_name(kind) and not kind.__module__.startswith("netgames.")]
    if hasattr(thing, "__wrapped__") and type(thing) in foreign:  # staticmethod, lru_cache, numba and the like
        return [type(thing).__name__, thing.__wrapped__]
    if not ancestors or any(kind.__module__ not in ("abc", "typing") for kind in foreign):
        raise _Unidentified
    return [type(thing), object.__getstate__(thing)]


def _is_generated(name: str, member: Any) -> bool:
    """A dataclass's own methods, and slots, follow from the fields, whose values the instance holds."""
    if isinstance(member, FunctionType) and name.startswith("__") and not name.startswith("__annotat"):
        return member.__code__.co_filename.startswith("<") or is_library(member.__code__.co_filename)
    return name.startswith(_BOOKKEEPING) or type(member).__name__ == "member_descriptor"


def _library_name(thing: Any) -> str | None:
    """The name under which an installed library offers it."""
    if isinstance(thing, ModuleType):
        return thing.__name__ if _is_installed(thing.__name__) else None
    if isinstance(thing, np.ufunc) and thing.__name__.isidentifier():
        return f"ufunc {thing.__name__}"
    module, name = getattr(thing, "__module__", None), getattr(thing, "__qualname__", None)
    if not isinstance(module, str) or not isinstance(name, str) or not _is_installed(module):
        return None
    try:
        is_offered = attrgetter(name)(sys.modules[module]) is thing
    except (AttributeError, KeyError):
        is_offered = isinstance(thing, type) and not thing.__flags__ & 512  # not a class that was made at run time
    return f"{module}.{name}" if is_offered and not _is_bound(thing) else None


def _is_bound(thing: Any) -> bool:
    return isinstance(thing, BuiltinFunctionType) and not isinstance(thing.__self__, ModuleType | None)


def _is_installed(module: str) -> bool:
    top = module.partition(".")[0]
    return top in sys.stdlib_module_names or (
        top not in ("", "__main__") and any(is_library(path) for _, path in modules_along(top))
    )


def _has_file(namespace: Any) -> bool:
    return Path(namespace.get("__file__") or "").is_file()


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
