"""A file that a point reads, known by its content."""

import hashlib
import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from netgames.errors import InputError, ParameterError
from netgames.networks.network import Network
from netgames.networks.topology import Topology

_WRAPPERS = (".gz", ".bz2", ".xz", ".zip")


@dataclass(frozen=True)
class InputFile:
    path: Path
    sha256: str

    @classmethod
    def at(cls, given: object) -> "InputFile":
        path = absolute_path("path", given)
        try:
            if not path.is_file():
                problem = "is not a plain file" if path.exists() else "does not exist"
                raise ParameterError("path", given, f"{problem}; give a file's path, absolute or from {Path.cwd()}")
            return cls(path, _sha256(path))
        except OSError as error:
            raise ParameterError("path", given, f"cannot be read ({error.strerror}); check the path") from error

    @property
    def identity(self) -> list[str]:
        """The ending counts beside the content, since it can decide the format."""
        name = self.path.name.lower()
        inner = Path(name).stem if name.endswith(_WRAPPERS) else name
        return [self.sha256, Path(inner).suffix]

    def check_unchanged(self) -> None:
        if _sha256(self.path) != self.sha256:
            raise InputError(f"{self.path} has changed since this command began; run it again")


def absolute_path(key: str, given: object) -> Path:
    if isinstance(given, bool) or not isinstance(given, str | int) or given == "" or "\0" in str(given):
        raise ParameterError(key, given, "is not a path; give one")
    try:
        # Links are not followed, so that a file keeps the name that the user knows.
        return Path(str(given)).expanduser().absolute()
    except RuntimeError as error:
        raise ParameterError(key, given, "names an unknown home folder; write the path in full") from error


def _sha256(path: Path) -> str:
    return _read_sha256(path, _version(path.stat()))


def _version(status: os.stat_result) -> tuple[int, ...]:
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=1024)  # every point of a sweep asks
def _read_sha256(path: Path, version: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def players_of(source: Topology | Network) -> Network:
    """A network with the same players, to match a file against. Those without names share one, and so one reading."""
    network = source.sample if isinstance(source, Topology) else source
    return network if network and network.names else numbered_players(source.n)


@lru_cache(maxsize=1)
def numbered_players(n: int) -> Network:
    """Stands for any generated network of n players, where a file names them."""
    return Network.from_edges(n, [])
