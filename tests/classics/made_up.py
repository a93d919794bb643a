"""Stand-ins for `ng.sweep`, whose numbers follow a formula."""

import itertools
import math
import re
from types import SimpleNamespace

import numpy as np
import pandas as pd


def sweep_by(law):
    """`law` takes a point's keys, and gives its ρ∞ or a dict of metrics."""

    def sweep(keys, **more):
        lists = ("game.actions", "start.shares")
        axes = {k: v if isinstance(v, list | np.ndarray) and k not in lists else [v] for k, v in (keys | more).items()}
        rows = []
        for values in itertools.product(*axes.values()):
            given = dict(zip(axes, values, strict=True))
            params = {key: value_of(key, given) for key in given}
            metrics = law(params)
            metrics = metrics if isinstance(metrics, dict) else {"rho_inf": metrics}
            rows.append(params | {"rho_inf_sem": 1e-4} | metrics)
        table = pd.DataFrame(rows)
        points = [SimpleNamespace(realizations=table, trajectory=pd.DataFrame({"round": [0], "rho": 1, "rho_sem": 0}))]
        return SimpleNamespace(table=table, points=points * len(table))

    return sweep


def value_of(key, given):
    formula = isinstance(given[key], str) and re.fullmatch(r"\$\{calc:(.*)\}", given[key])
    if not formula:
        return given[key]
    return eval(re.sub(r"\$\{(.*?)\}", lambda name: f"({value_of(name[1], given)})", formula[1]))


def rising(distance):
    return max(distance, 0) ** 0.583


def szabo_toke(defectors=1.2687, cooperators=1.6644, cold=1.8472):
    def law(p):
        if p["game.b"] < 1.5:
            return 1 - rising(p["game.b"] - defectors)
        return rising((cooperators if p["dynamics.temperature"] == 0.5 else cold) - p["game.b"])

    return law


def hauert_szabo(threshold=0.0211, beyond=0):
    return lambda p: rising(threshold - p["r"]) or beyond


def santos_pacheco(ba=0.8, ws=0, regular=0):
    return lambda p: 0.6 if p["game.b"] < 1.2 else {"ba": ba, "ws": ws, "regular": regular}[p["topology"]]


def roca(stag_hunt=(0.1, 0.2), snowdrift=(-0.1, 0.1)):
    def law(p):
        gains = {(True, True): stag_hunt, (False, False): snowdrift}.get((p["game.S"] < 0, p["game.T"] < 1), (0, 0))
        return 0.5 + ("topology.n" in p) * gains[p["dynamics"] == "imitate_best"]

    return law


def death_birth(computed, simulated):
    def law(p):
        neutral = p["start.count"] / p["topology"].vcount()
        return {"theory/critical_ratio": computed, "fixation": neutral + 0.003 * (p["game.b"] - simulated)}

    return law


def moran(n):
    return lambda p: {"fixation": 1 / sum(math.exp(-p["dynamics.selection"] * i) for i in range(n))}


def watts(low=1.02, high=5.76):
    return lambda p: {"measure/global": 0.5 * (low < p["topology.m"] < high)}


def ising(coupling=0.5):
    def law(p):
        sinh = math.sinh(2 * coupling / p["dynamics.temperature"])
        return 0.5 + (0.5 * (1 - sinh**-4) ** 0.125 if sinh > 1 else 0)

    return law


def potts(shifts=(1, 1)):
    def law(p):
        critical = shifts[p["game.count"] - 3] / math.log(1 + math.sqrt(p["game.count"]))
        return {"order": 0.8 if p["dynamics.temperature"] < critical else 0.1, "order_sem": 0}

    return law


def shares(**others):
    """Defectors make up the rest."""
    found = others | {"defect": 1 - sum(others.values())}
    return {f"share/{name}{end}": 0 if end else share for name, share in found.items() for end in ("", "_sem")}


def szolnoki(low=3.74, high=5.49):
    return lambda p: shares(cooperate=0 if p["game.r"] < low else 0.5 if p["game.r"] < high else 1)


def szabo_hauert(without=4.53, with_loners=2):
    return lambda p: shares(cooperate=0.3 * (p["game.r"] > (with_loners if "game.actions" in p else without)))


def helbing(low=0.29, high=0.44, cooperate=0):
    def law(p):
        punish = 0 if p["game.fine"] < low else 0.5 if p["game.fine"] < high else 1
        return shares(punish=punish, cooperate=cooperate * (punish == 0.5))

    return law


def kerr(lattice=3, mixed=1):
    def law(p):
        alive = lattice if "topology.n" in p else mixed
        return {f"share/{name}": (i < alive) / alive for i, name in enumerate(["rock", "paper", "scissors"])}

    return law


def responders(after_defecting, after_cooperating):
    """In place of Ezaki's `history`: the chance of cooperating has these slopes in the neighbours' share."""

    def history(aspiration, lattices):
        rng, slopes = np.random.default_rng(0), np.array([after_defecting, after_cooperating])
        states = [rng.integers(2, size=(lattices, 10, 10))]
        for _ in range(3):
            share = sum(np.roll(states[-1], step, axis) for step in (-1, 1) for axis in (1, 2)) / 4
            states.append((rng.random(share.shape) < 0.5 + slopes[states[-1]] * (share - 0.5)) * 1)
        return np.reshape(states, (4, lattices, 100))

    return history
