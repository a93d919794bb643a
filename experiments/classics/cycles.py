"""Actions that beat one another in a cycle."""

from collections.abc import Iterator

import igraph
from matplotlib.figure import Figure

import netgames as ng
from experiments.classics.checks import ALIVE, Check
from experiments.classics.plots import dots, panels
from experiments.classics.row import Sweep


def kerr(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Kerr and others 2002

    Rock, paper and scissors all persist on a lattice. In a small well-mixed population, two of them die out.

    An action survives if its share is above 0.01. Under the Fermi rule, all three do so in every realization on the
    lattice, and just one in every realization on a complete network of 100 players."""
    actions = ["rock", "paper", "scissors"]
    keys = {"game": "rock_paper_scissors", "dynamics": "fermi", "update": "async", "window": 100}
    keys |= {"burn_in": 10_000 if full else 1000, "realizations": 20 if full else 10}
    cases = {
        "lattice": ({"topology": "lattice", "topology.n": 200**2 if full else 50**2}, 3),
        "well mixed": ({"topology": igraph.Graph.Full(100)}, 1),
    }
    row = panels(canvas, "realization", "final share", *(name.capitalize() for name in cases))
    for axes, (name, (network, published)) in zip(row, cases.items(), strict=True):
        final = sweep(keys | network).points[0].realizations[[f"share/{action}" for action in actions]]
        for action in actions:
            dots(axes, final.index + 1, final[f"share/{action}"], 0, action)
        axes.set_ylim(-0.05, 1.05)
        as_published = (final > ALIVE).sum(axis=1) == published
        measured = f"so in {as_published.sum()} of {len(final)} realizations"
        yield Check(f"actions that survive, {name}", str(published), measured, as_published.all())
