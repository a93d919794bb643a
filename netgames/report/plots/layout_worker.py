"""The script that runs igraph's force layout in a process of its own; `networks.igraph_client` says why."""

import json
import random
import sys

if __name__ == "__main__":
    sys.path[:], n, edges, steps = json.load(sys.stdin)
    # igraph would import these, which takes longer than the layout.
    sys.modules.update(dict.fromkeys(("matplotlib", "plotly", "numpy")))  # type: ignore[arg-type]
    import igraph

    random.seed(0)  # igraph draws from this module
    print(json.dumps(igraph.Graph(n, edges).layout_fruchterman_reingold(niter=steps, grid=False).coords))
