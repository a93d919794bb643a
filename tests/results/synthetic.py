"""Searches on survival curves whose crossing is known. `python -m tests.results.synthetic` prints their coverage."""

import sys
from dataclasses import replace
from itertools import islice, product

import numpy as np

from netgames.results.records import Search, Sweep
from netgames.results.search import findings, next_step
from tests.made_up import made_up_point

PRESET = Search("alpha", 0.005, 0.2, tolerance=0.002, budget=144, paths=[])
# The chance of survival at x, for a crossing at c.
CURVES = {
    "step": lambda x, c: float(x > c),
    "steep": lambda x, c: 1 / (1 + (c / x) ** 60),
    "broad": lambda x, c: 1 / (1 + (c / x) ** 4),
    "skewed": lambda x, c: 0.5 * (x / c) ** 40 if x < c else 1 - 0.5 * (c / x) ** 2,
    "falling": lambda x, c: 1 / (1 + (x / c) ** 12),
    "shelf": lambda x, c: 0.0 if x < c / 2 else 0.45 if x < c else 1.0,
}
_POINT = made_up_point(theory=False)


def search_on(chance, rng, search=PRESET, batch=8, is_valid=lambda value: True, vector=None):
    """The sweep of one search, run as a study runs it, and its results.

    The outcomes at the values of a `vector` are "coupled" as closely as they can be, or "independent".
    """
    points, exhausted = [], []
    while not exhausted and (step := next_step(search, points, bool(vector and points))):
        values = sorted({value for choices in step for value in islice(filter(is_valid, choices), 1)})
        exhausted, seed, draws = [] if values else [0], len(points), rng.random(batch)
        for value in values:
            finals = {"rho_giant": 1.0 * ((rng.random(batch) if vector == "independent" else draws) < chance(value))}
            params = {search.key: value, "seed": seed}
            points.append(replace(_POINT, key=str(len(points)), params=params, realizations=finals))
    search = replace(search, paths=[[point.key for point in points]], exhausted=exhausted)
    sweep = Sweep({point.key: point.params for point in points}, [search.key], "", "", search)
    return sweep, {point.key: point for point in points}


def trials(curve, count, **options):
    """Each trial's true crossing and finding."""
    rng = np.random.default_rng(0)
    for crossing in rng.uniform(0.02, 0.1, count):
        (found,) = findings(*search_on(lambda x, c=crossing: CURVES[curve](x, c), rng, **options))
        yield crossing, found


def summary(curve, count, **options):
    bounded = [(crossing, found) for crossing, found in trials(curve, count, **options) if found.rising is not None]
    return {
        "bounded": len(bounded) / count,
        "covered": np.mean([found.low <= crossing <= found.high for crossing, found in bounded]),
        "width": np.median([(found.high - found.low) / crossing for crossing, found in bounded]),
        "error": np.median([abs(found.estimate / crossing - 1) for crossing, found in bounded]),
        "spent": np.mean([found.spent for _, found in bounded]),
    }


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    for vector, name in product([None, "coupled", "independent"], CURVES):
        measured = summary(name, count, vector=vector)
        print(vector or "single", name, *(f"{key}={value:.4g}" for key, value in measured.items()), flush=True)
