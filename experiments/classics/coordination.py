"""Cascades and order, where players gain by doing as their neighbours do."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

import netgames as ng
from experiments.classics.checks import Check, share_error
from experiments.classics.plots import PUBLISHED, dots, panels
from experiments.classics.row import Sweep
from experiments.common.verdict import ERRORS


def is_global(network: ng.Network, state: np.ndarray) -> float:
    return float(state.mean() > 0.1)


def watts(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Watts 2002

    At threshold 0.18, one seed can set off a global cascade on an Erdős–Rényi network if 1.02 < m < 5.76.

    A cascade is global if it reaches a tenth of the players. More than 2% of seeds start one at each m from 1.25 to
    5.5, and at most 2% do up to 0.9 and from 6.5. The gaps are left since a finite network blurs the edges."""
    keys = {"game": "threshold", "game.threshold": 0.18, "q": 1, "start.count": 1, "start.frozen": True}
    keys |= {"topology.m": [0.5, 0.9, 1.25, 2, 3, 4, 5, 5.5, 6, 6.5, 7], "topology.n": 100_000 if full else 10_000}
    table = sweep(keys, topology="er", measures={"global": is_global}, realizations=400 if full else 150).table
    m, share = table["topology.m"], table["measure/global"]
    (axes,) = panels(canvas, "mean degree m", "share of seeds that start a global cascade", "Threshold 0.18")
    axes.axvspan(1.02, 5.76, color="0.92", label="published")
    dots(axes, m, share, share_error(share, table["realizations"]), line="-")
    inside, below, above = share[m.between(1.25, 5.5)].min(), share[m <= 0.9].max(), share[m >= 6.5].max()
    yield Check("global cascades, m from 1.25 to 5.5", "occur", f"from at least {inside:.1%} of seeds", inside > 0.02)
    measured = f"from at most {below:.1%} and {above:.1%} of seeds"
    yield Check("global cascades, m up to 0.9 and from 6.5", "none", measured, max(below, above) <= 0.02)


def onsager(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Onsager 1944

    Pure coordination under logit is the Ising model, which on a square lattice is ordered below temperature 1.1346.

    From a start in which all cooperate, the order 2ρ∞ − 1 is within 0.005 of Onsager and Yang's exact curve at each
    temperature up to 1.1, and within 0.05 of zero from 1.2 on, where a finite lattice wanders slowly."""
    keys = {"game": "matrix", "game.R": 1, "game.P": 1, "game.S": 0, "game.T": 0, "dynamics": "logit", "rho0": 1}
    keys |= {"dynamics.temperature": [0.8, 0.9, 1, 1.05, 1.1, 1.2, 1.3, 1.4], "topology.n": 200**2 if full else 64**2}
    rounds = 5000 if full else 2000
    table = sweep(keys, topology="lattice", update="async", burn_in=rounds, window=rounds, realizations=8).table
    temperature, order, sem = table["dynamics.temperature"], 2 * table["rho_inf"] - 1, 2 * table["rho_inf_sem"]
    (axes,) = panels(canvas, "temperature", "order 2ρ∞ − 1", "Four neighbours")
    fine = np.linspace(0.78, 1.42, 2000)
    axes.plot(fine, magnetisation(fine), **PUBLISHED)
    dots(axes, temperature, order, sem)
    exact = magnetisation(temperature.to_numpy())
    for name, side, allowance in (("below", exact > 0, 0.005), ("above", exact == 0, 0.05)):
        published, measured = (", ".join(f"{x:.3f}" for x in values[side]) for values in (exact, order))
        met = (abs(order - exact) <= allowance + ERRORS * sem)[side].all()
        yield Check(f"order {name} 1.1346", published, f"{measured} (errors up to {sem[side].max():.3f})", met)


def magnetisation(temperature: np.ndarray) -> np.ndarray:
    """Of the infinite lattice. A payoff of 1 for agreeing is a coupling of one half."""
    return np.maximum(1 - np.sinh(1 / temperature) ** -4, 0) ** (1 / 8)


def potts(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Potts; Baxter 1973

    Conventions under logit are the Potts model, which on a square lattice is ordered below temperature
    1/ln(1 + √count). That is 0.995 for three conventions, and 0.910 for four.

    From a start in which all agree, the order is above 0.5 at each temperature up to 2% below that, and under 0.25 from
    3% above it. The gap is left since a finite lattice blurs the edge."""
    keys = {"game": "conventions", "dynamics": "logit", "update": "async", "topology": "lattice", "window": 2000}
    keys |= {"topology.n": 200**2 if full else 64**2, "burn_in": 10_000 if full else 2000}
    row = panels(canvas, "temperature", "order", "Three conventions", "Four conventions")
    for axes, count in zip(row, (3, 4), strict=True):
        published = 1 / np.log(1 + count**0.5)
        temperatures = (published * np.array([0.85, 0.9, 0.95, 0.98, 1.03, 1.06, 1.1, 1.15])).round(4)
        varied = {"game.count": count, "start.shares": [1] + [0] * (count - 1), "dynamics.temperature": temperatures}
        table = sweep(keys | varied, realizations=8 if full else 4).table
        axes.axvline(published, **PUBLISHED)
        dots(axes, temperatures, table["order"], table["order_sem"])
        below, above = table["order"][temperatures < published].min(), table["order"][temperatures > published].max()
        measured = f"at least {below:.3f} below it, and at most {above:.3f} above"
        yield Check(f"order of {count} conventions", f"below {published:.3f}", measured, below > 0.5 and above < 0.25)
