"""Runs under the Python that has graph-tool. Reads a mode a line, and answers with seconds and the final ρ."""

import sys
import time

import graph_tool
import graph_tool.dynamics
import numpy as np


def main() -> None:
    work = np.load(sys.argv[1])
    graph_tool.openmp_set_num_threads(1)
    graph = graph_tool.Graph(directed=False)
    graph.add_vertex(work["start"].size)
    graph.add_edge_list(work["edges"])
    start = graph.new_vp("int32_t", vals=work["start"])
    threshold = graph.new_vp("double", vals=work["relative_threshold"])
    weight = graph.new_ep("double", vals=work["weights"])
    revisions = int(work["revisions"])
    for mode in sys.stdin:
        state = graph_tool.dynamics.BinaryThresholdState(graph, w=weight, h=threshold, s=start)
        started = time.perf_counter()
        if mode.strip() == "sync":
            state.iterate_sync(niter=revisions // graph.num_vertices())
        else:
            state.iterate_async(niter=revisions)
        print(time.perf_counter() - started, state.get_state().a.mean(), flush=True)


if __name__ == "__main__":
    main()
