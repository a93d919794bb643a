"""The chance that one mutant takes over."""

from collections.abc import Iterator

import igraph
import numpy as np
from matplotlib.figure import Figure

import netgames as ng
from experiments.classics.checks import Check, agrees, share_error, zero_of_line
from experiments.classics.plots import PUBLISHED, dots, panels
from experiments.classics.row import Sweep
from experiments.common.verdict import ERRORS


def ohtsuki(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Ohtsuki and others 2006; Taylor, Day and Wild 2007

    Death–birth favours cooperators above b/c = (n − 2)/(n/k − 2), which is 6 on the Petersen graph.

    The computed ratio is within 0.0005. The simulated one, at which a lone cooperator and a lone defector are equally
    likely to take over, is within 2%, since selection is not infinitely weak."""
    yield from _critical_ratio(canvas, sweep, full, "Petersen", (10 - 2) / (10 / 3 - 2), selection=0.05)


def allen(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Allen and others 2017

    Coalescence times give the critical b/c of any network. On Zachary's karate club their formula gives 7.768.

    The computed ratio is within 0.0005. The simulated one, at which a lone cooperator and a lone defector are equally
    likely to take over, is within 2%, since selection is not infinitely weak."""
    yield from _critical_ratio(canvas, sweep, full, "Zachary", 7.768, selection=0.025)


def _critical_ratio(
    canvas: Figure, sweep: Sweep, full: bool, name: str, published: float, selection: float
) -> Iterator[Check]:
    graph = igraph.Graph.Famous(name)
    n, b = graph.vcount(), round(published) + np.array([-4, -2, 0, 2, 4])
    keys = {"game": "donation", "game.average": True, "game.b": b, "c": 1, "topology": graph, "update": "async"}
    keys |= {"dynamics": "death_birth", "dynamics.selection": selection, "realizations": 500_000 if full else 100_000}
    keys |= {"seed": "${calc:100*${game.b}+${start.count}}"}  # independent errors, as the fit needs
    cooperator, defector = (sweep(keys | {"start.count": count}).table for count in (1, n - 1))
    chances = {"a lone cooperator": cooperator["fixation"], "a lone defector": 1 - defector["fixation"]}
    errors = [share_error(chance, cooperator["realizations"]) for chance in chances.values()]
    (axes,) = panels(canvas, "b/c", "chance of taking over", f"{name} graph, selection {selection}")
    axes.axvline(published, **PUBLISHED)
    axes.axhline(1 / n, color="0.6", linestyle=":", linewidth=1, label="neutral, 1/n")
    for (label, chance), error in zip(chances.items(), errors, strict=True):
        dots(axes, b, chance, error, label, "-")
    computed = cooperator["theory/critical_ratio"].iloc[0]
    yield Check("computed (b/c)*", f"{published:.4g}", f"{computed:.4f}", abs(computed - published) <= 0.0005)
    # The difference is odd in the selection strength, so its zero has no bias of first order.
    crossing = zero_of_line(b, np.subtract(*chances.values()), np.hypot(*errors))
    yield agrees("simulated (b/c)*", published, crossing, 0.02 * published)


def lieberman(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Lieberman, Hauert and Nowak 2005

    Under birth–death, a mutant of fitness r takes over any regular network with chance (1 − 1/r)/(1 − 1/rⁿ).

    The formula is exact, so there is no allowance at any of four values of r, on three networks of ten players."""
    keys = {"game": "matrix", "game.R": 1, "game.S": 1, "game.T": 0, "game.P": 0, "game.average": True}
    keys |= {"dynamics": "birth_death", "dynamics.selection": [0.05, 0.2, 0.4, 0.7], "update": "async"}
    keys |= {"start.count": 1, "realizations": 500_000 if full else 50_000}
    graphs = {"Petersen graph": igraph.Graph.Famous("Petersen"), "ring": igraph.Graph.Ring(10)}
    graphs["random, degree 4"] = ng.random_regular(10, 4, seed=0)
    (axes,) = panels(canvas, "fitness ratio r", "chance of taking over", "Ten players")
    r = np.linspace(1.01, 2.05)
    axes.plot(r, _moran(r), **PUBLISHED)
    for name, graph in graphs.items():
        table = sweep(keys, topology=graph).table
        r = np.exp(table["dynamics.selection"])
        exact = _moran(r)
        dots(axes, r, table["fixation"], share_error(table["fixation"], table["realizations"]), name)
        worst = (abs(table["fixation"] - exact) / share_error(exact, table["realizations"])).max(skipna=False)
        published, measured = (", ".join(f"{x:.4f}" for x in values) for values in (exact, table["fixation"]))
        yield Check(f"fixation, {name}", published, f"{measured} (at most {worst:.1f} errors off)", worst <= ERRORS)


def _moran(r: np.ndarray) -> np.ndarray:
    return (1 - 1 / r) / (1 - r**-10)
