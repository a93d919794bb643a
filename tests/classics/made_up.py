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
        axes = {key: v if isinstance(v, list | np.ndarray) else [v] for key, v in (keys | more).items()}
        rows = []
        for values in itertools.product(*axes.values()):
            given = dict(zip(axes, values, strict=True))
            params = {key: value_of(key, given) for key in given}
            metrics = law(params)
            metrics = metrics if isinstance(metrics, dict) else {"rho_inf": metrics}
            rows.append(params | {"rho_inf_sem": 1e-4} | metrics)
        table = pd.DataFrame(rows)
        points = [SimpleNamespace(realizations=table, trajectory=pd.DataFrame({"round": [0], "rho": 1, "rho_sem": 0}))]
        return SimpleNamespace(table=table, points=points)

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
