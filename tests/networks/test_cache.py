import errno
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

import netgames as ng
from netgames.networks import cache
from netgames.networks.cache import NetworkCache
from netgames.networks.cache_file import file_size
from tests.networks.checks import same


class Builder:
    """Builds one network, with several components, and counts how often."""

    def __init__(self, pause=0):
        self.calls, self.pause = 0, pause

    def __call__(self):
        self.calls += 1
        time.sleep(self.pause)
        return ng.Network.from_edges(7, [[0, 1], [2, 3], [3, 4], [3, 5]])


SIZE = file_size(Builder()())


def stored(folder):
    return sorted(path for path in folder.iterdir() if path.is_file())


def test_a_network_is_built_and_measured_once(tmp_path):
    build, networks = Builder(), NetworkCache(tmp_path)
    first = networks.get("a", build)
    assert networks.get("a", build) is first
    loaded = NetworkCache(tmp_path).get("a", build)
    assert build.calls == 1
    assert same(loaded, first)
    assert vars(loaded)["knn_slope"] == first.knn_slope
    assert np.flatnonzero(vars(loaded)["largest_component"]).tolist() == [2, 3, 4, 5]


def test_a_network_without_edges_is_kept(tmp_path):
    NetworkCache(tmp_path).get("a", lambda: ng.Network.from_edges(3, []))
    loaded = NetworkCache(tmp_path).get("a", Builder())
    assert (loaded.n, loaded.edge_count, loaded.knn_slope) == (3, 0, None)


def test_a_new_generator_version_builds_afresh(tmp_path, monkeypatch):
    build = Builder()
    NetworkCache(tmp_path).get("a", build)
    monkeypatch.setattr(cache, "GENERATOR_VERSION", -1)
    NetworkCache(tmp_path).get("a", build)
    assert build.calls == 2


def test_any_damage_is_noticed_and_repaired(tmp_path):
    build = Builder()
    NetworkCache(tmp_path).get("other", build)
    (other,) = stored(tmp_path)
    foreign = other.read_bytes()
    other.unlink()
    NetworkCache(tmp_path).get("a", build)
    (path,) = stored(tmp_path)
    whole = path.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(len(whole))]
    for damaged in [*flipped, b"", whole[:20], whole[:-1], whole + b"\0", bytes(len(whole)), foreign]:
        path.write_bytes(damaged)
        assert same(NetworkCache(tmp_path).get("a", build), build())
        assert path.read_bytes() == whole


def test_the_disk_keeps_the_most_recently_used(tmp_path):
    build, networks = Builder(), NetworkCache(tmp_path, max_bytes=2 * SIZE + 10, max_memory_bytes=0)
    for key in "abaca":
        networks.get(key, build)
        time.sleep(0.02)  # file times are coarse
    assert (build.calls, len(stored(tmp_path))) == (3, 2)
    networks.get("b", build)
    assert build.calls == 4


def test_memory_keeps_the_most_recently_used(tmp_path):
    build, networks = Builder(), NetworkCache(tmp_path, max_bytes=0, max_memory_bytes=2 * (SIZE + 8 * 7))
    for key in "abaca":
        networks.get(key, build)
    assert (build.calls, stored(tmp_path)) == (3, [])
    networks.get("b", build)
    assert build.calls == 4


@pytest.mark.parametrize("shared", [True, False])
def test_threads_build_once(tmp_path, shared):
    build, networks = Builder(pause=0.1), NetworkCache(tmp_path)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: (networks if shared else NetworkCache(tmp_path)).get("a", build), range(4)))
    assert build.calls == 1


def test_a_process_waits_for_another_that_is_building(tmp_path):
    script = (
        "import sys; from netgames.networks.cache import NetworkCache; print(flush=True);"
        "print(NetworkCache(sys.argv[1]).get('a', lambda: sys.exit('built twice')).edge_count)"
    )
    started = []

    def build():
        started.append(subprocess.Popen([sys.executable, "-c", script, tmp_path], stdout=subprocess.PIPE))
        started[0].stdout.readline()
        return Builder(pause=0.3)()

    NetworkCache(tmp_path).get("a", build)
    assert started[0].communicate(timeout=60)[0].split() == [b"4"]


def test_a_failed_build_is_raised_and_can_be_tried_again(tmp_path):
    def fail():
        raise OSError("no igraph")

    networks = NetworkCache(tmp_path)
    with pytest.raises(OSError, match="no igraph"):
        networks.get("a", fail)
    assert networks.get("a", Builder()).n == 7


def test_a_disk_that_fills_up_fails_nothing_and_keeps_no_debris(tmp_path, monkeypatch):
    def write_half(file, *_):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(cache, "write_network_file", write_half)
    assert NetworkCache(tmp_path).get("a", Builder()).n == 7
    assert stored(tmp_path) == []


def test_the_last_of_the_disk_is_left_for_results(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
    assert NetworkCache(tmp_path).get("a", Builder()).n == 7
    assert stored(tmp_path) == []


def test_a_folder_that_cannot_be_made_leaves_the_memory_working(tmp_path):
    (tmp_path / "file").touch()
    build, networks = Builder(), NetworkCache(tmp_path / "file" / "cache")
    assert networks.get("a", build) is networks.get("a", build)


def test_what_a_killed_writer_left_is_removed(tmp_path):
    NetworkCache(tmp_path).get("a", Builder())
    (path,) = stored(tmp_path)
    path.rename(tmp_path / f".{path.name}.0.partial")
    old, live = tmp_path / ".old.partial", tmp_path / ".live.partial"
    old.touch()
    live.touch()
    os.utime(old, (0, 0))
    NetworkCache(tmp_path).get("a", Builder())
    assert stored(tmp_path) == [live, path]


def test_without_a_folder_nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cache = NetworkCache(None)
    assert cache.get("a", lambda: ng.Network.from_edges(3, [])) is cache.get("a", pytest.fail)
    assert not any(tmp_path.iterdir())
