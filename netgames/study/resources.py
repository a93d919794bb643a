"""The cores and the memory that this process may use, and what a point needs."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from netgames.study.point import Point

_CGROUPS = Path("/sys/fs/cgroup")
# The interpreter with its libraries, and the networks cached in memory.
_BASE_BYTES = 500_000_000
_SUMMARY_BYTES = 3_000


@cache
def usable_cores() -> int:
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    # SLURM does not always pin a job to the cores that it granted.
    granted = os.environ.get("SLURM_CPUS_PER_TASK") or os.environ.get("SLURM_CPUS_ON_NODE", "")
    limits += [int(granted)] if granted.isdigit() else []
    limits += [math.ceil(int(quota) / int(period)) for quota, period in _cgroup_limits("cpu.max")]
    return max(1, min(limits))


@cache
def usable_memory() -> int:
    limits = [*_cgroup_limits("memory.max"), *_cgroup_limits("memory/memory.limit_in_bytes")]
    return min([psutil.virtual_memory().total, *(int(words[0]) for words in limits), *_address_space_limits()])


def needed_memory(point: Point, threads: int) -> int:
    topology = point.topology
    edges, n = topology.expected_edges, topology.n
    building = (topology.bytes_per_edge * edges + 50 * n) * topology.is_generated
    return _BASE_BYTES + threads * max(building, 8 * edges + 80 * n) + point.realizations * _SUMMARY_BYTES


def thread_count(point: Point, wanted: int | None, sharers: int = 1) -> int:
    """As many as were asked for and fit in memory, where `sharers` processes divide the machine."""
    threads = min(wanted or max(1, usable_cores() // sharers), point.realizations)
    while threads > 1 and needed_memory(point, threads) > usable_memory() // sharers:
        threads -= 1
    return threads


def _address_space_limits() -> Iterator[int]:
    """What `ulimit -v` leaves. It also counts the addresses that the libraries have reserved and not used."""
    if sys.platform != "win32":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            taken = psutil.Process().memory_info()
            yield max(limit - (taken.vms - taken.rss), 0)


def _cgroup_limits(name: str) -> Iterator[list[str]]:
    """The limits that a container or a scheduler has set on this process's group, and on those above it."""
    groups = [Path()]
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            if line.startswith("0::/"):
                own = Path(line.removeprefix("0::/"))
                groups = [own, *own.parents]
    for group in groups:
        with suppress(OSError):
            words = (_CGROUPS / group / name).read_text().split()
            if words and words[0].isdigit():
                yield words
