import ctypes
import signal
import subprocess
import sys

import igraph
import numpy as np
import pytest

import netgames as ng
from netgames.networks import igraph_client, igraph_worker
from tests.networks.checks import same

UNDISTURBED = """
import random, sys
import netgames as ng

state = random.getstate()
first = ng.erdos_renyi(100, seed=1).edges().tolist()
assert random.getstate() == state
assert not {"igraph", "matplotlib", "numba"} & set(sys.modules)

sys.modules["matplotlib"] = None
import igraph

def own_graph(between):
    igraph.set_random_number_generator(random.Random(5))
    between()
    return igraph.Graph.Erdos_Renyi(50, 0.2).get_edgelist()

assert own_graph(lambda: ng.erdos_renyi(100, seed=2)) == own_graph(lambda: None)
assert ng.erdos_renyi(100, seed=1).edges().tolist() == first
"""


def test_the_callers_random_state_generator_and_imports_are_left_alone():
    done = subprocess.run([sys.executable, "-X", "dev", "-c", UNDISTURBED], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_worker_that_died_while_idle_is_replaced():
    before = ng.erdos_renyi(100)
    process = igraph_client._idle[-1].process
    process.kill()
    process.wait()
    assert same(ng.erdos_renyi(100), before)


def test_a_failure_in_igraph_is_reported_with_its_cause():
    with pytest.raises(RuntimeError, match=r"igraph stopped .*[Pp]robability"):
        igraph_client.generate("erdos_renyi", 10, np.random.default_rng(0), p=2)
    assert ng.erdos_renyi(10, 9).edge_count == 45


@pytest.mark.parametrize(("sent", "error"), [(signal.SIGINT, KeyboardInterrupt), (signal.SIGKILL, RuntimeError)])
def test_an_answer_that_is_cut_short_never_becomes_a_network(sent, error):
    worker = igraph_client._Worker()
    worker.send(["erdos_renyi", 0, {"n": 1000, "p": 0.5}])
    worker.answers.peek()  # the answer has begun, and is far longer than the pipe
    worker.process.send_signal(sent)
    with pytest.raises(error):
        worker.read_edges()
    worker.close()


@pytest.mark.parametrize("layout", ["known", "unknown"])
@pytest.mark.parametrize("edges", [[], [(0, 1)], [(3, 1), (0, 2), (1, 2), (4, 0)]])
def test_the_edges_are_igraphs_own(layout, edges, monkeypatch):
    graph, blank = igraph.Graph(5, edges), ctypes.create_string_buffer(256)
    if layout == "unknown":
        monkeypatch.setattr(igraph.Graph, "_raw_pointer", lambda _: ctypes.addressof(blank))
    assert [set(pair) for pair in zip(*igraph_worker.ends_of(graph), strict=True)] == [set(pair) for pair in edges]
