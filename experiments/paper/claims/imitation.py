"""The claims about the coordination game under imitation."""

from collections.abc import Iterator

import numpy as np

from experiments.paper.claims import measures
from experiments.paper.claims.claim import Claim, Part
from experiments.paper.claims.measures import falls, listed
from experiments.paper.points import Points, alpha_t

CLOSE_RATIO = 0.9
VANISHING_POWER = -0.1


def jumps_below_alpha_c(sizes: Points, densities: Points) -> Iterator[Part]:
    yield measures.jumps(sizes)
    by_n, by_m = (np.array(list(map(_ratio, curves.values()))) for curves in (sizes.by("n"), densities.by("m")))
    ratios = np.append(by_n, by_m)
    yield Part((ratios < 1).all(), f"α_T < α_c on {(ratios < 1).sum()} of {ratios.size} curves")
    evidence = f"α_T/α_c is {_listed_or_missing(by_m, '.2f')} at m = {listed(densities.by('m'))}"
    yield Part(falls(np.abs(1 - by_m)) and abs(1 - by_m[-1]) <= 1 - CLOSE_RATIO, evidence)


def finds_no_mixed_equilibrium(*presets: Points) -> Iterator[Part]:
    points = Points(point for preset in presets for point in preset)
    mixed = _is_mixed(points)
    resting, nash = mixed & (points.pooled("stop") == "rest"), mixed & points.pooled("nash_giant")
    yield Part(
        not nash.any(),
        f"{mixed.sum()} of {mixed.size} realizations end with a mixed largest component; {resting.sum()} of those "
        f"are at rest, and {nash.sum()} are Nash",
    )


def is_continuous_on_scale_free(points: Points) -> Iterator[Part]:
    yield measures.is_continuous(points)
    mixed = _is_mixed(points)
    nash = mixed & points.pooled("nash_giant")
    yield Part(mixed.any() and not nash.any(), f"{nash.sum()} of {mixed.sum()} mixed final states are Nash")


def threshold_vanishes(grid: Points, search: Points) -> Iterator[Part]:
    found = alpha_t(search, "n")["alpha_t"].combine_first(alpha_t(grid, "n")["alpha_t"])
    powers = np.diff(np.log(found)) / np.diff(np.log(found.index))
    yield Part(
        (powers <= VANISHING_POWER).all(),
        f"α_T is {_listed_or_missing(found, '.3g')} at n = {listed(found.index, 'd')}; from each size to the next it "
        f"goes as n to the power {_listed_or_missing(powers, '.2f')}",
    )


def full_cooperation_needs_alpha(points: Points) -> Iterator[Part]:
    k_min = np.array([point.rho_k["k"][0] for point in points])
    ratio, nash = points.params("alpha") * k_min / points.params("c"), points.metric("nash_fraction")
    tied = np.isclose(ratio, 1, rtol=1e-9)
    below, above = (ratio < 1) & ~tied, (ratio > 1) & ~tied
    yield Part(
        (nash[below] == 0).all() and (nash[above] == 1).all(),
        f"it is Nash at {(nash[below] > 0).sum()} of {below.sum()} points below c/k_min, at "
        f"{(nash[above] == 1).sum()} of {above.sum()} above, and at {(nash[tied] == 1).sum()} of {tied.sum()} on it",
    )


def _ratio(curve: Points) -> float:
    return curve.metric("alpha_t")[0] / curve.metric("theory/mf_alpha_c")[0]


def _is_mixed(points: Points) -> np.ndarray:
    rho = points.pooled("rho_giant")
    return (rho > 0) & (rho < 1)


def _listed_or_missing(values: np.ndarray, form: str) -> str:
    return listed(values, form).replace("nan", "(no transition on the grid)")


CLAIMS = [
    Claim(
        10,
        "On ER, imitators start to coordinate abruptly, below α_c, and closer to it the denser the network",
        f"(1) It jumps. (2) α_T < α_c on every curve. (3) α_T/α_c gets closer to 1 with each m, and ends within "
        f"{1 - CLOSE_RATIO:.0%} of it. {measures.GAP}",
        [5],
        ["fig5a", "fig5c"],
        jumps_below_alpha_c,
        needs_large_n=True,
    ),
    Claim(
        11,
        "Under imitation, coordination has no equilibrium with both actions",
        "In no realization does the largest component end in a Nash equilibrium that holds both actions.",
        [5],
        ["fig5a", "fig5b", "fig5c"],
        finds_no_mixed_equilibrium,
    ),
    Claim(
        12,
        "On SF, imitators' cooperation rises smoothly with α, and the states on the way are no equilibria",
        f"(1) It is continuous. (2) There are final states with both actions, and none is Nash. {measures.GAP}",
        [5],
        ["fig5b"],
        is_continuous_on_scale_free,
        needs_large_n=True,
    ),
    Claim(
        13,
        "On SF, the α_T of imitation vanishes in large networks",
        f"From each size to the next, α_T falls at least as fast as n to the power −{-VANISHING_POWER}, so that it "
        "shows no sign of levelling off. α_T is the search's where there is one, and otherwise the grid's.",
        [5],
        ["fig5b", "fig5d"],
        threshold_vanishes,
        needs_large_n=True,
    ),
    Claim(
        14,
        "It takes α > c/k_min for universal cooperation to be an equilibrium",
        "A start of full cooperation is Nash in every realization above c/k_min, and in none below. On the threshold "
        "the least connected players are indifferent, so that case is reported and not judged.",
        [5],
        ["claim14"],
        full_cooperation_needs_alpha,
    ),
]
