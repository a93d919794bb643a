"""Generated networks, built once and kept in memory and on disk, both within a bound."""

import hashlib
import os
import shutil
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from netgames.files import atomic_write
from netgames.networks import GENERATOR_VERSION
from netgames.networks.cache_file import file_size, read_network_file, write_network_file
from netgames.networks.network import Network

# A network of a million players and mean degree 9 takes 41 MB.
DISK_BYTES = 4_000_000_000
MEMORY_BYTES = 400_000_000
# Results matter more than the cache, so it leaves them this much of the disk.
_SPARE_DISK_BYTES = 200_000_000
_ABANDONED_SECONDS = 3600
_DISK_BLOCK_BYTES = 4096


class NetworkCache:
    """Threads and processes may share a folder. The least recently used networks go first.

    The disk only saves time: whatever cannot be read or written there is built instead. Without a folder, networks
    are kept in memory alone. With `rebuild`, it trusts only the files that it has written itself.
    """

    def __init__(
        self,
        folder: Path | None,
        max_bytes: int = DISK_BYTES,
        max_memory_bytes: int = MEMORY_BYTES,
        rebuild: bool = False,
    ) -> None:
        self.max_memory_bytes = max_memory_bytes
        self._disk = None if folder is None else _Disk(Path(folder), max_bytes, rebuild)
        self._memory: OrderedDict[str, Network] = OrderedDict()
        self._memory_bytes = 0
        self._memory_lock = threading.Lock()
        # Networks share 256 locks by the first byte of their names, so that locks do not pile up.
        self._build_locks = {f"{byte:02x}": threading.Lock() for byte in range(256)}

    def get(self, key: str, build: Callable[[], Network]) -> Network:
        """The network that `key` stands for, with its largest component and k_nn slope already measured."""
        name = hashlib.sha256(f"{GENERATOR_VERSION} {key}".encode()).hexdigest()[:32]
        if network := self._recall(name):
            return network
        with self._build_locks[name[:2]]:
            if network := self._recall(name):
                return network
            network = self._disk.get(name, build) if self._disk else _measured(build())
            self._remember(name, network)
            return network

    def _recall(self, name: str) -> Network | None:
        with self._memory_lock:
            if name in self._memory:
                self._memory.move_to_end(name)
            return self._memory.get(name)

    def _remember(self, name: str, network: Network) -> None:
        with self._memory_lock:
            self._memory[name] = network
            self._memory_bytes += _memory_size(network)
            while self._memory_bytes > self.max_memory_bytes:
                self._memory_bytes -= _memory_size(self._memory.popitem(last=False)[1])


class _Disk:
    def __init__(self, folder: Path, max_bytes: int, rebuild: bool) -> None:
        self.folder, self.max_bytes = folder, max_bytes
        self._rebuild = rebuild
        self._written: set[str] = set()
        self._unchecked_bytes = max_bytes

    def get(self, name: str, build: Callable[[], Network]) -> Network:
        return self._load(name) or self._build_once(name, build)

    def _path(self, name: str) -> Path:
        return self.folder / f"{name}.network"

    def _load(self, name: str) -> Network | None:
        if self._rebuild and name not in self._written:
            return None
        network = read_network_file(self._path(name), name)
        if network:
            with suppress(OSError):
                os.utime(self._path(name))
        return network

    def _build_once(self, name: str, build: Callable[[], Network]) -> Network:
        with self._among_processes(name):
            if network := self._load(name):
                return network
            network = _measured(build())
            with suppress(OSError):
                self._path(name).unlink(missing_ok=True)  # even if there is no room for its successor
                self._save(name, network)
                self._written.add(name)
            return network

    @contextmanager
    def _among_processes(self, name: str) -> Iterator[None]:
        with ExitStack() as stack:
            # Without the lock, two processes may both build the network, which does no harm.
            with suppress(OSError, NotImplementedError):
                (self.folder / "locks").mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(self.folder / "locks" / name[:2]))
            yield

    def _save(self, name: str, network: Network) -> None:
        size = file_size(network)
        if size > self.max_bytes or shutil.disk_usage(self.folder).free < size + _SPARE_DISK_BYTES:
            return
        for abandoned in self.folder.glob(f".{name}.*.partial"):  # of a writer that was killed
            abandoned.unlink(missing_ok=True)
        with atomic_write(self._path(name)) as file:
            write_network_file(file, network, name)
        # Listing the folder costs more than building a small network, so those are counted up first.
        self._unchecked_bytes += max(size, _DISK_BLOCK_BYTES)
        if self._unchecked_bytes >= self.max_bytes // 1000:
            self._unchecked_bytes = 0
            self._evict()

    def _evict(self) -> None:
        files = []
        for path in self.folder.iterdir():
            with suppress(FileNotFoundError):  # another process may be evicting too
                status = path.stat()
                if path.suffix == ".network":
                    files.append((status.st_mtime_ns, status.st_size, path))
                elif path.suffix == ".partial" and time.time() - status.st_mtime > _ABANDONED_SECONDS:
                    path.unlink()
        room = self.max_bytes - self.max_bytes // 1000
        for _, size, path in sorted(files, reverse=True):
            room -= size
            if room < 0:
                path.unlink(missing_ok=True)


def _measured(network: Network) -> Network:
    _ = network.largest_component, network.knn_slope
    return network


def _memory_size(network: Network) -> int:
    """With the degrees and the watchers, which whoever uses the network will ask for."""
    return (file_size(network) + 8 * network.n) * (2 if network.directed else 1)
