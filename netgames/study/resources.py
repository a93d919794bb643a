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


def needed_memory(point: Point, threads: int, lanes: int = 1) -> int:
    topology = point.topology
    edges, n = topology.expected_edges, topology.n
    building = (topology.bytes_per_edge * edges + 50 * n) * topology.is_generated
    playing = 8 * edges + 80 * n + lanes * n * _bytes_per_lane(point)
    return _BASE_BYTES + threads * max(building, playing) + lanes * point.realizations * _SUMMARY_BYTES


def most_lanes(point: Point, threads: int) -> int:
    """As many as fit, with half of the memory to spare."""
    one, two = (needed_memory(point, threads, lanes) for lanes in (1, 2))
    return max(1, 1 + (usable_memory() // 2 - one) // (two - one + threads * point.topology.n * _bytes_per_lane(point)))


def thread_count(point: Point, wanted: int | None, sharers: int = 1, lanes: int = 1, companies: int = 1) -> int:
    """As many as were asked for and fit in memory, where `sharers` processes divide the machine."""
    threads = min(wanted or max(1, usable_cores() // sharers), companies * point.realizations)
    while threads > 1 and needed_memory(point, threads, lanes) > usable_memory() // sharers:
        threads -= 1
    return threads


def _bytes_per_lane(point: Point) -> int:
    """For one player. A memory is taken to be as large as Q-learning's, and is copied in and out."""
    if not point.plays_in_lanes:
        return 0
    count, rules = point.actions.count, point.models({})[1:]
    memory = sum(count**2 + 1 for rule in rules if hasattr(rule, "memory"))
    return 40 + 8 * count * (1 + 2 * point.has_unequal_players) + 3 * 8 * memory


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
