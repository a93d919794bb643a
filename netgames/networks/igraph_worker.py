"""The script that runs igraph's generators in a process of their own; `igraph_client` says why.

It reads one JSON request a line, and answers with the number of edges and then two arrays of 64-bit integers: one end
of each edge, and the other.
"""

import ctypes
import json
import math
import random
import signal
import sys
from array import array
from typing import Any


def erdos_renyi(graphs: Any, n: int, p: float) -> Any:
    return graphs.Erdos_Renyi(n, p)


def random_regular(graphs: Any, n: int, degree: int) -> Any:
    if 2 * degree > n:  # pairing stubs seldom succeeds in a dense network
        return graphs.K_Regular(n, n - 1 - degree).complementer(loops=False)
    return graphs.K_Regular(n, degree)


def barabasi_albert(graphs: Any, n: int, links: int) -> Any:
    # The clique makes the mean degree exactly 2·links. igraph's default would attach in proportion to k + 1.
    return graphs.Barabasi(n, links, outpref=True, zero_appeal=0, start_from=graphs.Full(2 * links + 1))


def watts_strogatz(graphs: Any, n: int, reach: int, rewire: float) -> Any:
    # igraph's probability is for each of an edge's two ends.
    return graphs.Watts_Strogatz(1, n, reach, 1 - math.sqrt(1 - rewire))


def lattice(graphs: Any, n: int, side: int, dim: int, periodic: bool) -> Any:
    return graphs.Lattice([side] * dim, circular=periodic)


GENERATORS: dict[str, Any] = {
    generator.__name__: generator
    for generator in (erdos_renyi, random_regular, barabasi_albert, watts_strogatz, lattice)
}


class _Graph(ctypes.Structure):
    """How igraph's C type begins. A vector is three addresses: its start, the end of its room, and its end."""

    _fields_ = [("n", ctypes.c_int64), ("directed", ctypes.c_bool), ("ends", ctypes.c_size_t * 3 * 2)]


def ends_of(graph: Any) -> list[Any]:
    """Read in place where the layout is the known one, since igraph's own ways out take as long as generating."""
    layout, edges = _Graph.from_address(graph._raw_pointer()), graph.ecount()
    if edges and layout.n == graph.vcount() and all(end - start == 8 * edges for start, _, end in layout.ends):
        columns = [(ctypes.c_int64 * edges).from_address(start) for start, _, _ in layout.ends]
        if all(
            {column[edge] for column in columns} == set(graph.es[edge].tuple) for edge in (0, edges // 2, edges - 1)
        ):
            return columns
    return [array("q", column) for column in zip(*graph.get_edgelist(), strict=True)]


def serve() -> None:
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.path[:] = json.loads(sys.stdin.readline())
    # igraph would import whichever of these is installed, which takes ten times as long as igraph itself.
    sys.modules.update(dict.fromkeys(("matplotlib", "plotly", "cairo", "cairocffi", "numpy")))  # type: ignore[arg-type]
    import igraph

    for line in sys.stdin:
        name, seed, arguments = json.loads(line)
        random.seed(seed)  # igraph draws from this module
        graph = GENERATORS[name](igraph.Graph, **arguments)
        sys.stdout.buffer.writelines([b"%d\n" % graph.ecount(), *ends_of(graph)])
        sys.stdout.buffer.flush()
        del graph


if __name__ == "__main__":
    serve()
