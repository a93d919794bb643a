"""The claims about the coordination game under best response."""

from collections.abc import Iterator

from experiments.paper.claims import measures
from experiments.paper.claims.claim import Claim, Part
from experiments.paper.claims.measures import CLEARLY, listed
from experiments.paper.points import COMMON_DEGREES, Points, setting

MARGIN = 0.05
STEP_TOLERANCE = 0.05


def jumps_only_on_erdos_renyi(er: Points, sf: Points) -> Iterator[Part]:
    yield measures.jumps(er)
    rho = er.largest().pooled("rho_giant")
    found = er.largest().pooled("nash") & (rho > MARGIN) & (rho < 1 - MARGIN)
    yield Part(found.any(), f"{found.sum()} of {found.size} realizations there end at an intermediate equilibrium")
    yield measures.is_continuous(sf)


def is_in_band_at_alpha_c(at_alpha_c: Points, er: Points, sf: Points) -> Iterator[Part]:
    m, inside = at_alpha_c.params("m"), measures.in_band(at_alpha_c)
    yield Part(
        inside.all(), f"at α_c, ρ* is inside at m = {listed(m[inside])}, and outside at m = {listed(m[~inside])}"
    )
    for name, points in {"ER": er, "SF": sf}.items():
        banded = Points(point for point in points if "theory/galeotti_tau" in point.metrics)
        outside = ~measures.in_band(banded)
        yield Part(
            outside.any(), f"on {name}, ρ* is outside at {outside.sum()} of the {len(banded)} α that have a band"
        )


def nears_a_step(points: Points) -> Iterator[Part]:
    yield measures.never_turns(points, rising=True)
    for sizes in points.by("topology").values():
        sizes = sizes.along("n")
        distances = [measures.distance_from_step(point) for point in sizes]
        yield Part(
            distances[-1] < min(distances[0] / 2, STEP_TOLERANCE),
            f"on {setting(sizes[0], 'network')}, {listed(distances, '.1%')} of the players are off the step at "
            f"n = {listed(sizes.params('n'), 'd')}",
        )


CLAIMS = [
    Claim(
        15,
        "Under best response, coordination sets in abruptly on ER, at equilibria with both actions, and smoothly on SF",
        f"(1) On ER it jumps. (2) Some realizations there end at a Nash equilibrium with {MARGIN} < ρ < {1 - MARGIN}. "
        f"(3) On SF it is continuous. {measures.GAP}",
        [6],
        ["fig6a", "fig6b"],
        jumps_only_on_erdos_renyi,
        needs_large_n=True,
    ),
    Claim(
        16,
        "The Bayes–Nash band contains coordination's ρ* on ER at α_c, but misses it at some other α, and on SF",
        f"(1) At α_c on ER, ρ* is inside at every m. It is outside at some α that has a band, (2) on ER and (3) on SF. "
        f"{measures.IN_BAND}",
        [7],
        ["fig7a", "fig7b", "fig7c"],
        is_in_band_at_alpha_c,
    ),
    Claim(
        17,
        "In coordination, ρ*(k) rises with the degree, and sharpens into a step in large networks",
        f"(1) ρ*(k) never falls to the next degree {CLEARLY}. {COMMON_DEGREES} The share of players who act "
        f"against the best-fitting step at least halves from the smallest n to the largest, and ends under "
        f"{STEP_TOLERANCE:.0%}, (2) on ER and (3) on SF.",
        [8],
        ["fig8"],
        nears_a_step,
        needs_large_n=True,
    ),
]
