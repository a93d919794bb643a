"""The public goods game in groups, on a square lattice. A sweep's points share a seed, and so play side by side."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import netgames as ng
from experiments.classics.checks import ALIVE, Check
from experiments.classics.plots import PUBLISHED, panels, shares
from experiments.classics.row import Sweep


def _group_goods(temperature: float, full: bool) -> dict[str, Any]:
    keys = {"game": "group_goods", "dynamics": "fermi", "dynamics.temperature": temperature, "update": "async"}
    keys |= {"topology": "lattice", "topology.n": 200**2 if full else 100**2, "realizations": 8 if full else 3}
    return keys | {"burn_in": 16_000 if full else 4000, "window": 4000 if full else 1000}


def szolnoki(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Szolnoki, Perc and Szabó 2009

    In public goods games on a lattice, at temperature 0.5, cooperators survive above r = 3.74 and defectors below 5.49.

    An action survives if its share is above 0.01. Cooperators do so at each r from 3.78, and at none up to 3.70.
    Defectors, whose share falls far more slowly, do so at each r up to 5.39, and at none from 5.59."""
    r = [3.5, 3.6, 3.7, 3.78, 3.85, 4, 4.2, 4.4, 4.6, 4.8, 5, 5.2, 5.3, 5.39, 5.59, 5.7]
    table = sweep(_group_goods(0.5, full) | {"game.r": r}).table
    (axes,) = panels(canvas, "multiplier r", "share", "Four neighbours, temperature 0.5")
    axes.vlines([3.74, 5.49], 0, 1, **PUBLISHED)
    shares(axes, table, "game.r")
    yield _survives("cooperators", table, "cooperate", "above", 3.74)
    yield _survives("defectors", table, "defect", "below", 5.49)


def szabo_hauert(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Szabó and Hauert 2002

    Loners sustain cooperation far below the r ≈ 4.53 that it needs without them, where each plays in its own group.

    Their rule also has a cost of switching, so only the order carries over. Without loners, the share of cooperators
    is above 0.01 at each r from 4.7, and at none up to 4.4. With them, it is so at each r from 2.5 to 4.4."""
    keys = _group_goods(0.1, full) | {"game.groups": "own", "game.r": [1.9, 2.5, 3, 3.5, 4, 4.4, 4.7, 4.9]}
    without, voluntary = sweep(keys).table, sweep(keys | {"game.actions": ["defect", "cooperate", "loner"]}).table
    left, right = panels(canvas, "multiplier r", "share", "Without loners", "With loners")
    left.axvline(4.53, **PUBLISHED)
    shares(left, without, "game.r")
    shares(right, voluntary, "game.r")
    yield _survives("cooperators without loners", without, "cooperate", "above", 4.53)
    least = voluntary["share/cooperate"][voluntary["game.r"].between(2.5, 4.4)].min()
    yield Check("cooperators with loners, r from 2.5 to 4.4", "survive", f"at least {least:.3f}", least > ALIVE)


def _survives(who: str, table: pd.DataFrame, action: str, side: str, published: float) -> Check:
    """Whether the action survives at every r on that side of the published one, and at no other."""
    r, share = table["game.r"], table[f"share/{action}"]
    nearest = [r[r < published].idxmax(), r[r > published].idxmin()]
    measured = " and ".join(f"{share[row]:.3f} at r = {r[row]:g}" for row in nearest)
    expected = r > published if side == "above" else r < published
    return Check(who, f"survive {side} r = {published}", measured, ((share > ALIVE) == expected).all())


def helbing(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Helbing and others 2010

    As the fine grows at r = 3.5, defectors alone give way to defectors with punishers, and then to no defectors.
    Beside defectors, plain cooperators die out.

    An action survives if its share is above 0.01. At a fee of 0.3, the three phases come in that order, each once.
    There are fines at which defectors live beside others, and plain cooperators survive at none of them."""
    actions = ["defect", "cooperate", "punish"]
    keys = {"game.r": 3.5, "game.actions": actions, "game.fee": 0.3, "game.fine": np.arange(16, 48, 2) / 80}
    table = sweep(_group_goods(0.5, full) | keys).table
    (axes,) = panels(canvas, "fine", "share", "r = 3.5, fee 0.3, temperature 0.5")
    shares(axes, table, "game.fine")
    defect, cooperate, punish = (table[f"share/{action}"] > ALIVE for action in actions)
    phase = np.select([~defect, punish, cooperate], ["no D", "D+P", "D+C"], "D")
    firsts = [next(run) for _, run in groupby(zip(phase, table["game.fine"], strict=True), lambda each: each[0])]
    measured = ", ".join(f"{name} from {fine:g}" for name, fine in firsts)
    yield Check("phases by fine", "D, D+P, no D", measured, [name for name, _ in firsts] == ["D", "D+P", "no D"])
    most = table["share/cooperate"][defect & (punish | cooperate)].max()
    yield Check("plain cooperators beside defectors", "die out", f"at most {most:.3f}", most <= ALIVE)
