"""From a `_target_` and its arguments to the Part that makes it."""

import importlib.util
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

import psutil
from hydra.utils import instantiate

import netgames
from netgames.cli.config import objects
from netgames.cli.config.objects import Given
from netgames.errors import InputError, ParameterError
from netgames.study.point import Part
from netgames.study.sources import is_library, source_digests, source_files
from netgames.study.values import Config, flattened

_imported: dict[str, str] = {}  # the hash of each module's source when netgames imported it


class Targets:
    """Makes the parts of one command. `folders` is where a user's modules may lie."""

    def __init__(self, folders: list[Path]) -> None:
        self._folders = folders
        self._digests: dict[str, dict[str, str]] = {}

    def part(self, label: str, spec: Config, names: dict[str, str]) -> Part:
        target, arguments = spec.get("_target_"), {key: value for key, value in spec.items() if key != "_target_"}
        if isinstance(target, Given):
            make = objects.maker(target, arguments) if arguments or not callable(target.thing) else target.thing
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
        return Part(label, make, spec, sources, partial(_digests_of, named), names)

    def _load(self, spec: Config, named: list[str], arguments: Config) -> Callable[..., Any]:
        package, _, name = spec["_target_"].partition(".")
        if package == "netgames" and name.partition(".")[0] in netgames.__all__ and len(named) == 1:
            return partial(attrgetter(name)(netgames), **arguments)  # as below, without 2 ms a call
        if fresh := [target for target in named if target not in self._digests]:
            self._import(fresh)
        return instantiate(spec, _convert_="all", _partial_=True)

    def _import(self, targets: list[str]) -> None:
        """Import the files as they are now, although a notebook may hold an earlier version of them."""
        sys.path += [str(folder) for folder in self._folders if str(folder) not in sys.path]
        importlib.invalidate_caches()
        for target in targets:
            files, digests = source_files(target), source_digests(target)
            if any(_is_stale(module, path, digests[module]) for module, path in files.items()):
                for module in files:
                    sys.modules.pop(module, None)
            for module, path in files.items():
                # Python trusts bytecode by its source's size and second, so it would miss a quick edit of one digit.
                if module not in sys.modules and not is_library(path) and path.suffix == ".py":
                    _forget_bytecode(path)
            before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
            try:
                instantiate({"_target_": target}, _partial_=True)
            finally:
                sys.dont_write_bytecode = before
            self._digests[target] = digests
            _imported.update(digests)


def _is_stale(module: str, path: Path, digest: str) -> bool:
    if module not in sys.modules or module == "__main__" or is_library(path):
        return False
    return _imported[module] != digest if module in _imported else path.stat().st_mtime > psutil.Process().create_time()


def _forget_bytecode(source: Path) -> None:
    cached = Path(importlib.util.cache_from_source(str(source)))
    with suppress(OSError):
        if cached.stat().st_mtime < source.stat().st_mtime:
            cached.unlink()


def _digests_of(targets: list[str]) -> dict[str, str]:
    return {module: digest for target in targets for module, digest in source_digests(target).items()}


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
