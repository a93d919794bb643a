"""From a `_target_` and its arguments to the Part that makes it."""

import importlib.util
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from hydra.utils import instantiate

import netgames
from netgames.config import objects
from netgames.config.objects import Given
from netgames.errors import InputError, ParameterError
from netgames.study.point import UNIDENTIFIED, Part
from netgames.study.sources import is_library, source_digests, source_files
from netgames.study.values import Config, flattened


class Targets:
    """Makes the parts of one command. `folders` is where a user's modules may lie."""

    def __init__(self, folders: list[Path]) -> None:
        self._folders = folders
        self._digests: dict[str, dict[str, str]] = {}  # by target

    def part(self, label: str, spec: Config, names: dict[str, str], is_function: bool = False) -> Part:
        target, arguments = spec.get("_target_"), {key: value for key, value in spec.items() if key != "_target_"}
        if isinstance(target, Given):
            make = objects.maker(target.thing, arguments, is_function)
            fingerprint = partial(objects.fingerprint, label, make)
            sources = {name: digest or target.token for name, digest in fingerprint().items()}
            return Part(label, make, spec | {"_target_": target.name}, sources, fingerprint, names)
        if not isinstance(target, str):
            raise InputError(f"{label} has no _target_; add a line such as `_target_: my_module.MyClass`")
        named = [value for key, value in flattened(spec) if key.rpartition(".")[2] == "_target_"]
        try:
            make = self._load(spec, named, arguments)
        except Exception as error:
            raise _explained(label, target, error) from error
        sources = {module: digest for name in named for module, digest in self._digests.get(name, {}).items()}
        return Part(label, make, spec, sources, partial(source_digests, *named), names)

    def _load(self, spec: Config, named: list[str], arguments: Config) -> Callable[..., Any]:
        package, _, name = spec["_target_"].partition(".")
        if package == "netgames" and name.partition(".")[0] in netgames.__all__ and len(named) == 1:
            return partial(attrgetter(name)(netgames), **arguments)  # as below, without 2 ms a call
        for target in set(named) - self._digests.keys():
            self._import(target)
        return instantiate(spec, _convert_="all", _partial_=True)

    def _import(self, target: str) -> None:
        """From the files as they are now: a notebook may hold an earlier version, or have changed it in memory."""
        sys.path += [str(folder) for folder in self._folders if str(folder) not in sys.path]
        importlib.invalidate_caches()
        for module, path in source_files(target).items():
            if _is_users(module, path) and not any(module in digests for digests in self._digests.values()):
                sys.modules.pop(module, None)
                _forget_bytecode(path)
        digests = source_digests(target)
        if not target.startswith("netgames.") and (not digests or "__main__" in digests):
            digests = {target: f"{UNIDENTIFIED} {uuid.uuid4().hex}"}
        before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        try:
            instantiate({"_target_": target}, _partial_=True)
        finally:
            sys.dont_write_bytecode = before
        self._digests[target] = digests


@contextmanager
def imports_undone() -> Iterator[None]:
    """Leave the caller's own modules and `sys.path` as they were."""
    path, before = list(sys.path), dict(sys.modules)
    try:
        yield
    finally:
        sys.path[:] = path
        for name in sys.modules.keys() | before.keys():
            old, new = before.get(name), sys.modules.get(name)
            if old is not new and _is_users(name, getattr(old or new, "__dict__", {}).get("__file__") or ""):
                sys.modules.pop(name, None)
                if old:
                    sys.modules[name] = old


def _is_users(module: str, path: Path | str) -> bool:
    return module != "__main__" and str(path).endswith(".py") and not is_library(path)


def _forget_bytecode(source: Path) -> None:
    """Python trusts bytecode by its source's size and second, so it would miss a quick edit of one digit."""
    cached = Path(importlib.util.cache_from_source(str(source)))
    with suppress(OSError):
        if cached.stat().st_mtime < source.stat().st_mtime:
            cached.unlink()


def _explained(label: str, target: str, error: BaseException) -> InputError:
    cause = error
    while cause.__cause__ and not isinstance(cause, InputError):
        cause = cause.__cause__
    if isinstance(cause, ParameterError):
        return InputError(f"{label}: {cause}")
    problem = f"{label} cannot build {target} ({type(cause).__name__}: {cause})"
    if isinstance(cause, ModuleNotFoundError) and f"{target}.".startswith(f"{cause.name}."):
        return InputError(f"{problem}; put its file in the --config-dir folder, or in the current one")
    return InputError(f"{problem}; check the class against its YAML file")
