"""The one way that the package compiles a function with numba. Only doing so imports numba."""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from netgames.files import atomic_write

_under_way: set[object] = set()


def is_compiling() -> bool:
    """Loading from the cache does not count."""
    return bool(_under_way)


@contextmanager
def compiling(what: object) -> Iterator[None]:
    """For compilers other than numba."""
    _under_way.add(what)
    try:
        yield
    finally:
        _under_way.discard(what)


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """`numba.njit` without the GIL, cached on disk wherever numba may write."""
    import numba
    from numba.core.caching import FunctionCache

    _listen()

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        dispatcher: Any = numba.njit(nogil=True, **options)(function)
        # numba raises this where neither the install nor the home can be written. A cache is code, so a shared
        # temporary folder is no place for it; NUMBA_CACHE_DIR names a better one.
        with suppress(RuntimeError):
            stored: Any = FunctionCache(function)
            version = numba.__version__, digest_of_sources(Path(function.__code__.co_filename))
            stored._cache_file = _CacheFiles(Path(stored.cache_path), stored._impl.filename_base, version)
            dispatcher._cache = stored
        return dispatcher

    return decorate


@cache
def digest_of_sources(file: Path, package: Path = Path(__file__).parent) -> str:
    """Of all that a function in this file may inline code or a constant from; numba would watch the one file alone."""
    folder = package / file.relative_to(package).parts[0] if file.is_relative_to(package) else None
    paths = {file, package / "model/tables.py", *(package / "engine/native").glob("*.py")}
    paths |= {path for path in folder.rglob("*.py") if path.parent.name != "lanes"} if folder else set()
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()


class _CacheFiles:
    """A file for each signature of one function, which holds a checksum, the signature and the machine code.

    numba's own cache numbers its files through a shared index, without a lock, so two processes that compile at once
    can store each one's code under the other's signature. Here there is no index, and a file that is damaged or holds
    anything else counts as missing, so it is compiled and written again.
    """

    def __init__(self, folder: Path, name: str, version: object) -> None:
        self._folder, self._name, self._version = folder, name, version

    def load(self, key: object) -> object:
        with suppress(OSError):
            content = self._path(key).read_bytes()
            checksum, pickled = content[:32], content[32:]
            if hashlib.sha256(pickled).digest() == checksum:
                version, entry = pickle.loads(pickled)
                if version == self._version:  # another version's entry may not even unpickle
                    stored_key, code = pickle.loads(entry)
                    return code if stored_key == key else None
        return None

    def save(self, key: object, code: object) -> None:
        from numba.core.serialize import dumps

        pickled = pickle.dumps((self._version, dumps((key, code))))
        with suppress(OSError), atomic_write(self._path(key)) as file:  # a full disk costs only a compilation
            file.write(hashlib.sha256(pickled).digest() + pickled)

    def _path(self, key: object) -> Path:
        return self._folder / f"{self._name}.{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.nbc"


@cache
def _listen() -> None:
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, event: Any) -> None:
            _under_way.add(event.data["dispatcher"])

        def on_end(self, event: Any) -> None:
            _under_way.discard(event.data["dispatcher"])

    event.register("numba:compile", Listener())
