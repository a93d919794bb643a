"""A fingerprint of the files behind a `_target_`, so that editing them makes a new point."""

import ast
import hashlib
import site
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.machinery import PathFinder
from importlib.util import resolve_name
from pathlib import Path

_LIBRARIES = (Path(__file__).parents[1], sysconfig.get_path("stdlib"), *site.getsitepackages())


@cache
def is_library(path: str | Path) -> bool:
    """Whether a file is netgames' own, or installed."""
    path = Path(path)
    return "site-packages" in path.parts or any(path.is_relative_to(str(folder)) for folder in _LIBRARIES)


def source_files(target: str) -> dict[str, Path]:
    """Each module on the way to `target`, and the user's modules that those import."""
    package, names = target.partition(".")[0], [target]
    files: dict[str, Path] = {}
    while names:
        for module, path in modules_along(names.pop()):
            top = module.partition(".")[0]
            if module in files or top == "netgames" or (is_library(path) and top != package):
                continue
            files[module] = path
            if path.suffix == ".py":
                names += _imports(path.read_bytes(), module if path.stem == "__init__" else module.rpartition(".")[0])
    return files


def file_digests(files: dict[str, Path]) -> dict[str, str]:
    return {module: hashlib.sha256(path.read_bytes()).hexdigest() for module, path in files.items()}


def modules_along(name: str) -> Iterator[tuple[str, Path]]:
    """The files of `a`, `a.b` and `a.b.c`, as far as they are modules. Nothing is imported."""
    module, folders = "", None
    for part in name.split("."):
        module = f"{module}.{part}" if module else part
        spec = getattr(sys.modules.get(module), "__spec__", None) or PathFinder.find_spec(part, folders)
        if spec is None:
            return
        if spec.origin and Path(spec.origin).is_file():
            yield module, Path(spec.origin)
        if not (folders := list(spec.submodule_search_locations or [])):
            return


@lru_cache(maxsize=4096)
def _imports(source: bytes, package: str) -> list[str]:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except SyntaxError:  # importing it would have failed, so it is not in use
        return []
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.level <= len(package.split(".")) * bool(package):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return names
