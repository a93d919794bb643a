"""Social dilemmas on lattices and scale-free networks."""

import math
from collections.abc import Iterator

import igraph
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import netgames as ng
from experiments.classics.checks import BETA, Check, agrees, extinction, mean_rho
from experiments.classics.plots import PUBLISHED, dots, panels, plane
from experiments.classics.row import Sweep

NOWAK_MAY = {"game": "prisoners_dilemma", "game.self_play": True, "dynamics": "imitate_best", "rho0": 0.9}
NOWAK_MAY |= {"topology": "lattice", "topology.neighbourhood": "moore"}
FERMI = {"dynamics": "fermi", "update": "async", "topology": "lattice"}
# A seed for each point makes the errors independent, as a fit needs.
SEED_BY_STEP = {"seed": "${calc:10+${step}}"}


def nowak_may(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Nowak and May 1992

    Imitating the best on a lattice keeps a share 12·ln 2 − 8 = 0.318 cooperating, for 1.8 < T < 2.

    ρ∞ over that range is within 0.005 of it, since the formula is an approximation."""
    keys = {"game.b": [1.7, 1.75, 1.79, 1.81, 1.9, 1.99, 2.01, 2.05], "topology.n": 400**2 if full else 100**2}
    table = sweep(NOWAK_MAY | keys, q=1, burn_in=300, window=300, realizations=10).table
    published = 12 * math.log(2) - 8
    (axes,) = panels(canvas, "temptation T", "cooperators ρ∞", "Eight neighbours, all revising at once")
    axes.plot([1.8, 2], [published] * 2, **PUBLISHED)
    dots(axes, table["game.b"], table["rho_inf"], table["rho_inf_sem"])
    yield agrees("ρ∞ for 1.8 < T < 2", published, mean_rho(table[table["game.b"].between(1.8, 2)]), 0.005)


def huberman_glance(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Huberman and Glance 1993

    In Nowak and May's model at T = 1.9, cooperation dies out if players revise one at a time.

    No realization keeps more than 1% of cooperators after 1,000 rounds."""
    keys = NOWAK_MAY | {"game.b": 1.9, "topology.n": 400**2 if full else 100**2, "burn_in": 1000, "window": 1}
    together = sweep(keys, q=1, realizations=5).points[0]
    in_turn = sweep(keys, update="async", realizations=20).points[0]
    (axes,) = panels(canvas, "round", "cooperators ρ", "Eight neighbours, T = 1.9")
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)
    for label, course in {"all at once": together.trajectory, "one at a time": in_turn.trajectory}.items():
        dots(axes, course["round"], course["rho"], course["rho_sem"], label, "-")
    rho = in_turn.realizations["rho_inf"]
    measured = f"ρ = 0 in {(rho == 0).sum()} of {len(rho)} realizations, and at most {rho.max():.4g}"
    yield Check("cooperators, one at a time", "die out", measured, rho.max() <= 0.01)


def szabo_toke(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Szabó and Tőke 1998

    Under the Fermi rule with self-play, defectors die below T = 1.2687 and cooperators above 1.6644 at temperature
    0.5, and cooperators above 1.8472 at 0.1.

    Each threshold is extrapolated from four points on its living side, by the power law of directed percolation. It is
    within 0.005, for the corrections to that law, and 0.02 beyond it the density is under 0.01."""
    cases = [
        ("defectors", 0.5, 1.2687, -0.005),
        ("cooperators", 0.5, 1.6644, 0.005),
        ("cooperators", 0.1, 1.8472, 0.005),
    ]
    row = panels(canvas, "temptation T", "their share", *(f"{who} at temperature {noise}" for who, noise, *_ in cases))
    for axes, (who, noise, published, stride) in zip(row, cases, strict=True):
        keys = {"game": "prisoners_dilemma", "game.self_play": True, "dynamics.temperature": noise}
        keys |= {"game.b": f"${{calc:{published}+{stride}*${{step}}}}", "step": [-4, -3, -2, -1, 4]}
        table = sweep(FERMI | SEED_BY_STEP | keys | _near_extinction(full)).table
        density = table["rho_inf"] if who == "cooperators" else 1 - table["rho_inf"]
        points = table.assign(x=table["game.b"], density=density)
        yield _dies_out(axes, f"T at which {who} die, temperature {noise}", published, 0.005, points)


def hauert_szabo(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Hauert and Szabó 2005

    Under the Fermi rule at temperature 0.1, with T = 1 + r and S = −r, cooperators die above r = 0.0211.

    The threshold is extrapolated from four points below it, by the power law of directed percolation. It is within
    0.001, for the corrections to that law, and 0.004 beyond it the density is under 0.01."""
    keys = {"game": "matrix", "game.T": "${calc:1+${r}}", "game.S": "${calc:-${r}}", "dynamics.temperature": 0.1}
    keys |= {"r": "${calc:0.0211+0.001*${step}}", "step": [-4, -3, -2, -1, 4]}
    table = sweep(FERMI | SEED_BY_STEP | keys | _near_extinction(full)).table
    (axes,) = panels(canvas, "cost-to-benefit ratio r", "cooperators ρ∞", "Four neighbours, temperature 0.1")
    points = table.assign(x=table["r"], density=table["rho_inf"])
    yield _dies_out(axes, "r at which cooperators die", 0.0211, 0.001, points)


def _near_extinction(full: bool) -> dict[str, int]:
    rounds = 10_000 if full else 3000
    return {"topology.n": 200**2 if full else 100**2, "burn_in": rounds, "window": rounds, "realizations": 4}


def _dies_out(axes: Axes, what: str, published: float, allowance: float, points: pd.DataFrame) -> Check:
    """Draw `density` against `x`, and judge where it vanishes."""
    near, beyond = points.query("step < 0"), points.query("step > 0")["density"].max()
    found = extinction(near["x"], near["density"], near["rho_inf_sem"])
    axes.axvline(published, **PUBLISHED)
    if math.isfinite(found.mean):
        living = near.query("density > 0")
        slope = (living["density"] ** (1 / BETA)).mean() / (living["x"].mean() - found.mean)
        x = np.linspace(near["x"].iloc[0], found.mean, 200)
        axes.plot(x, abs(slope * (x - found.mean)) ** BETA, color="0.6", linewidth=1, label="fitted power law")
    dots(axes, points["x"], points["density"], points["rho_inf_sem"])
    check = agrees(what, published, found, allowance)
    return Check(what, check.published, f"{check.measured}; density {beyond:.2g} beyond", check.met and beyond < 0.01)


def santos_pacheco(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Santos and Pacheco 2005

    Cooperators dominate a Barabási–Albert network for 1 < T < 2, and soon die on a regular one.

    On the first, ρ∞ is above one half at each T. On a ring and on a random regular network it is under 0.01 from
    T = 1.3 on. The mean degree is 4."""
    keys = {"game": "prisoners_dilemma", "game.b": [1.02, 1.1, 1.3, 1.5, 1.7, 1.9], "dynamics": "pi", "q": 1}
    keys |= {"dynamics.phi": "pair", "topology.m": 4, "topology.n": 10_000 if full else 2500}
    keys |= {"burn_in": 10_000 if full else 4000, "window": 1000}
    hubs = sweep(keys, topology="ba", realizations=50 if full else 12).table
    ring = sweep(keys | {"topology.rewire": 0}, topology="ws", realizations=4).table
    regular = sweep(keys, topology="regular", realizations=4).table
    (axes,) = panels(canvas, "temptation T", "cooperators ρ∞", "Mean degree 4")
    for label, table in {"Barabási–Albert": hubs, "ring": ring, "random regular": regular}.items():
        dots(axes, table["game.b"], table["rho_inf"], table["rho_inf_sem"], label, "-")
    least = hubs.nsmallest(1, "rho_inf")
    measured = f"{mean_rho(least)}, at T = {least['game.b'].item():g}"
    yield Check("least ρ∞, Barabási–Albert", "above 0.5", measured, mean_rho(least).mean > 0.5)
    most = [table["rho_inf"][table["game.b"] >= 1.3].max() for table in (ring, regular)]
    measured = f"{most[0]:.3g} on a ring, {most[1]:.3g} on a random one"
    yield Check("greatest ρ∞ from T = 1.3, regular networks", "0", measured, max(most) < 0.01)


def roca(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Roca, Cuesta and Sánchez 2009

    Lattices help cooperation in the stag hunt. In the snowdrift it depends on the rule.

    The gain is a quadrant's mean ρ∞ with eight neighbours, less that on a complete network under the same rule. In the
    stag hunt it is clearly positive under both rules. In the snowdrift it is clearly of opposite signs."""
    cells = 20 if full else 8  # T has two more, so that no cell's centre is a tie at ρ0 = 0.5
    keys = {"game": "matrix", "game.S": _centres(cells) - 1, "game.T": _centres(cells + 2), "q": 1}
    keys |= {"burn_in": 2000 if full else 400, "window": 100, "realizations": 10 if full else 5}
    lattice = {"topology": "lattice", "topology.neighbourhood": "moore", "topology.n": 100**2 if full else 40**2}
    rules = {"proportional imitation": {"dynamics": "pi"}, "imitate the best": {"dynamics": "imitate_best"}}
    row = iter(panels(canvas, "T", "S", *(f"{net}, {rule}" for rule in rules for net in ("Well mixed", "Lattice"))))
    tables = {}
    for name, rule in rules.items():
        tables[name] = sweep(keys | rule, topology=igraph.Graph.Full(200)).table, sweep(keys | rule | lattice).table
        for table in tables[name]:
            plane(next(row), table)
    for game, where, published, signs in (
        ("stag hunt", "`game.S` < 0 and `game.T` < 1", "positive", {1}),
        ("snowdrift", "`game.S` > 0 and `game.T` > 1", "of either sign", {-1, 1}),
    ):
        gains = [mean_rho(spatial.query(where)) - mean_rho(mixed.query(where)) for mixed, spatial in tables.values()]
        measured = "; ".join(f"{name} {gain}" for name, gain in zip(rules, gains, strict=True))
        yield Check(f"gain in the {game}", published, measured, {gain.sign for gain in gains} == signs)


def _centres(cells: int) -> np.ndarray:
    """Of equal cells between 0 and 2."""
    return (2 * np.arange(cells) + 1) / cells
