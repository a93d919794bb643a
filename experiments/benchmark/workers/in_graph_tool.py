"""Runs under the Python that has graph-tool. A request names a model, a mode and a file of arrays."""

import json
import sys
import time
from typing import Any

import graph_tool
import graph_tool.dynamics
import numpy as np


def play(state: Any, mode: str, rounds: int, n: int) -> float:
    started = time.perf_counter()
    if mode == "sync":
        state.iterate_sync(niter=rounds)
    elif mode == "async":
        state.iterate_async(niter=rounds * n)
    return time.perf_counter() - started


def threshold(graph: Any, work: Any, mode: str) -> tuple[float, float]:
    """The outcome is the final ρ."""
    state = graph_tool.dynamics.BinaryThresholdState(
        graph,
        w=graph.new_ep("double", vals=work["weights"]),
        h=graph.new_vp("double", vals=work["relative_threshold"]),
        s=graph.new_vp("int32_t", vals=work["start"]),
    )
    return play(state, mode, int(work["rounds"]), graph.num_vertices()), state.get_state().a.mean()


def potts(graph: Any, work: Any, mode: str) -> tuple[float, float]:
    """A run at each temperature. The outcome is the final share of ties whose ends agree, averaged over them."""
    seconds, agreeing = 0.0, []
    for temperature in work["temperatures"]:
        start = graph.new_vp("int32_t", vals=work["start"])
        state = graph_tool.dynamics.PottsGlauberState(graph, np.eye(work["start"].max() + 1) / temperature, s=start)
        seconds += play(state, mode, int(work["rounds"]), graph.num_vertices())
        agreeing.append(np.equal(*state.get_state().a[work["edges"].T]).mean())
    return seconds, float(np.mean(agreeing))


def main() -> None:
    graph_tool.openmp_set_num_threads(1)
    graph_tool.seed_rng(1)
    for request in map(json.loads, sys.stdin):
        with np.load(request["path"]) as work:
            graph = graph_tool.Graph(directed=False)
            graph.add_vertex(work["start"].size)
            graph.add_edge_list(work["edges"])
            model = {"threshold": threshold, "potts": potts}[request["model"]]
            print(*model(graph, work, request["mode"]), flush=True)


if __name__ == "__main__":
    main()
