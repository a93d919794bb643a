"""Importing the user's code as its files stand, and watching which files it loads."""

import importlib.util
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

from netgames.study.sources import file_digests, is_library, modules_along, source_files


class Imports:
    """The user's modules in one command. A notebook may hold earlier versions, or have changed them in memory."""

    def __init__(self) -> None:
        self._callers = set(_users_modules())
        self._loaded: set[str] = set()
        self._late: dict[str, str] = {}

    def load(self, targets: list[str], importing: Callable[[], object]) -> dict[str, Path]:
        """Call `importing`. Return the files that it ran, and those that the targets' import statements name."""
        importlib.invalidate_caches()
        named = {module: path for target in targets for module, path in source_files(target).items()}
        for module in named.keys() & _users_modules().keys() - self._loaded:
            del sys.modules[module]
        for path in named.values():
            _forget_bytecode(path)
        # A module that is already there would not be seen to load.
        aside = {module: sys.modules.pop(module) for module in _users_modules()}
        try:
            with _running_from_source() as ran:
                importing()
        finally:
            fresh = set(_users_modules())
            shared = fresh & self._loaded
            for module in fresh if shared else ():
                del sys.modules[module]
            sys.modules.update({module: aside[module] for module in aside.keys() - (fresh - shared)})
        if shared:  # again, so that a game and a measure have one copy of their helper
            with _running_from_source():
                importing()
        self._loaded |= fresh | named.keys()
        return named | ran

    def late(self) -> dict[str, str]:
        """Fingerprints of the modules that were loaded only once the code was called, too late for a point's key."""
        known = self._callers | self._loaded | self._late.keys()
        new = {module: path for module, path in _users_modules().items() if module not in known and path.is_file()}
        self._late |= file_digests(new)
        return dict(self._late)

    def match(self, stored: dict[str, str]) -> bool:
        """Whether a result's late imports are as they were, and cover those seen so far."""
        files = {module: path for name in stored for module, path in modules_along(name) if module == name}
        return file_digests(files) | self.late() == stored


@contextmanager
def imports_undone() -> Iterator[None]:
    """Leave the caller's own modules and `sys.path` as they were."""
    path, before = list(sys.path), {module: sys.modules[module] for module in _users_modules()}
    try:
        yield
    finally:
        for module in _users_modules().keys() - before.keys():
            del sys.modules[module]
        sys.modules.update(before)
        sys.path[:] = path


def _users_modules() -> dict[str, Path]:
    """Each one's file, or its folder for a package without `__init__.py`."""
    found = {}
    for name, module in list(sys.modules.items()):
        attributes = getattr(module, "__dict__", {})
        file = attributes.get("__file__")
        with suppress(KeyError, TypeError):  # a package whose parent is gone, or no true module
            place = file or next(iter(attributes.get("__path__", ())), None)
            if place and name != "__main__" and (not file or str(file).endswith(".py")) and not is_library(place):
                found[name] = Path(place)
    return found


@contextmanager
def _running_from_source() -> Iterator[dict[str, Path]]:
    """The user's files that are run meanwhile, however they are imported. Their bytecode is not read or written."""
    ran: dict[str, Path] = {}
    loaders: Any = SourceFileLoader
    usual = loaders.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        if is_library(loader.path):
            return usual(loader, name)
        ran[name] = Path(loader.path).absolute()
        return loader.source_to_code(loader.get_data(loader.path), loader.path)

    loaders.get_code = get_code
    try:
        yield ran
    finally:
        loaders.get_code = usual


def _forget_bytecode(source: Path) -> None:
    """Python trusts bytecode by its source's size and second, so it would miss a quick edit of one digit."""
    cached = Path(importlib.util.cache_from_source(str(source)))
    with suppress(OSError):
        if not is_library(source) and cached.stat().st_mtime < source.stat().st_mtime:
            cached.unlink()
