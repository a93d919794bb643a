"""Objects given from Python, as options of a group: a game, a rule, a network, a start, or a function."""

import copy
import inspect
import uuid
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

import netgames
from netgames.config.hydra_adapter import Composer
from netgames.errors import InputError
from netgames.parts import arguments_of
from netgames.study.fingerprints import object_digest
from netgames.study.point import UNIDENTIFIED
from netgames.study.topologies import seed_argument
from netgames.study.values import Config, denoised, literal


class Given:
    """Stands in the config as a `_target_`. OmegaConf would take a bare dataclass apart."""

    def __init__(self, thing: Any) -> None:
        self.thing = thing
        self.name = getattr(getattr(thing, "func", thing), "__name__", type(thing).__name__).strip("<>")
        self.token = f"{UNIDENTIFIED} {uuid.uuid4().hex}"  # its fingerprint if it has none, so that it is never reused

    def __deepcopy__(self, _: object) -> "Given":
        return self

    def __repr__(self) -> str:
        return self.name


def as_option(group: str, given: Given, composer: Composer) -> tuple[str, Config]:
    """The option's name, and the keys that its YAML file would hold. A built-in object is the built-in option."""
    thing = given.thing
    if group == "topology":
        if not callable(thing):
            return "network", {"_target_": given, "weights": False, "direction": "none"}
        if seed_argument(thing) is None:
            raise InputError(f"topology={given.name} takes no seed; give it an argument seed, or pass what it returns")
        return given.name, {"_target_": given, **_function_keys(thing)}
    if group == "start":
        return "array", {"_target_": given, "frozen": False}
    if group not in ("game", "dynamics", "minority"):
        raise InputError(f"{group}={given.name} is not an option; choose from {', '.join(composer.options(group))}")
    if isinstance(thing, type):
        raise InputError(f"{group}={given.name} is a class; pass an instance, such as {given.name}()")
    if inspect.isroutine(thing):
        method = "payoff(x, s, k)" if group == "game" else "switch_probability, copy_probability or revise"
        raise InputError(f"{group}={given.name} is a function; pass an object with the method {method}")
    keys = _plain(_attributes(thing))
    if given.name in netgames.__all__ and getattr(netgames, given.name) is type(thing):
        keys |= {name: lists for name, value in _attributes(thing).items() if (lists := _as_lists(value))}
        for option, values in Composer().options(group).items():  # a user's may set more
            if values.get("_target_") == f"netgames.{given.name}" and keys.keys() >= arguments_of(thing).keys():
                return option, {"_target_": values["_target_"], **keys}
    return given.name, {"_target_": given, **_plain(_attributes(thing))}


def _as_lists(value: Any) -> list[Any] | None:
    """A built-in game's names or matrix, unless an entry differs by player."""
    if not isinstance(value, tuple):
        return None
    entries = [_as_lists(entry) if isinstance(entry, tuple | np.ndarray) else literal(entry) for entry in value]
    return None if None in entries else entries


def maker(thing: Any, arguments: Config, is_function: bool) -> Callable[..., Any]:
    """What calls the function, or gives the object, with these arguments in place of its own."""
    if not arguments and is_function:
        return thing
    known = denoised(_function_keys(thing) if is_function else _plain(_attributes(thing)))
    changes = {key: value for key, value in arguments.items() if key not in known or _differs(value, known[key])}
    return partial(thing, **changes) if is_function else partial(_changed, thing, **changes)


def _differs(value: Any, own: Any) -> bool:
    """1.0 replaces 1, since whole numbers are cut off where floats are not."""
    return literal(value) != own or (isinstance(value, float) and not isinstance(own, float))


def fingerprint(name: str, make: object) -> dict[str, str | None]:
    return {f"{name} object": object_digest(make)}


def _changed(thing: Any, /, **changes: Any) -> Any:
    """A copy, so that the caller's object stays as it is."""
    if not changes:
        return copy.copy(thing)
    arguments = _attributes(thing)
    if arguments.keys() != _parameters(type(thing)).keys() or not _is_rebuilt(thing, type(thing)(**arguments)):
        raise InputError(
            f"{type(thing).__name__} is not what its arguments make, as they were given, so {', '.join(changes)} "
            "cannot be changed; make it a plain dataclass with nothing set afterwards, or pass a list of objects"
        )
    return type(thing)(**arguments | changes)


def _is_rebuilt(thing: Any, rebuilt: Any) -> bool:
    """Apart from cached properties. Each call makes its functions anew, so those are compared by their contents."""
    compared = {(id(thing), id(rebuilt))}

    def alike(old: Any, new: Any) -> bool:
        if old is new or (id(old), id(new)) in compared:
            return True
        if not (inspect.isfunction(old) and inspect.isfunction(new)):
            return np.array_equal(old, new)
        compared.add((id(old), id(new)))
        return old.__code__ is new.__code__ and all(map(alike, _bound_values(old), _bound_values(new)))

    old, new = _state(thing), _state(rebuilt)
    return old.keys() == new.keys() and all(alike(old[name], new[name]) for name in old)


def _bound_values(function: Any) -> list[Any]:
    defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
    return defaults + [cell.cell_contents for cell in function.__closure__ or ()]


def _state(thing: Any) -> Config:
    state = _attributes(thing) | getattr(thing, "__dict__", {})
    return {name: state[name] for name in state if not isinstance(getattr(type(thing), name, None), cached_property)}


def _attributes(thing: Any) -> Config:
    return {name: getattr(thing, name) for name in _parameters(type(thing)) if hasattr(thing, name)}


def _function_keys(function: Any) -> Config:
    seed = seed_argument(function)
    given = {name: entry.default for name, entry in _parameters(function).items() if name != seed}
    return _plain({name: "???" if value is inspect.Parameter.empty else value for name, value in given.items()})


def _parameters(function: Any) -> dict[str, inspect.Parameter]:
    try:
        entries = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return {}
    return {entry.name: entry for entry in entries if entry.kind in (entry.POSITIONAL_OR_KEYWORD, entry.KEYWORD_ONLY)}


def _plain(values: Config) -> Config:
    """Those that can be params. The others stay in the object, and count through its fingerprint."""
    values = {name: value.item() if isinstance(value, np.generic) else value for name, value in values.items()}
    return {name: literal(value) for name, value in values.items() if isinstance(value, int | float | str | None)}
