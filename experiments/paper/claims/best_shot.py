"""The claims about the best-shot game."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from experiments.paper.claims import measures
from experiments.paper.claims.claim import Claim, Part
from experiments.paper.claims.measures import CLEARLY, falls, listed
from experiments.paper.points import COMMON_DEGREES, Points, estimate, param, predicted, setting

CURVE_TOLERANCE = 0.02
NEAR = 0.1
USUAL_M = 9
FACTORS = {"rho0": "ρ0", "c": "c", "q": "q", "n": "n"}


def ends_in_defection(uncorrelated: Points, correlated: Points) -> Iterator[Part]:
    points = Points(uncorrelated + correlated)
    defects, nash = points.pooled("rho_giant") == 0, points.pooled("nash_giant")
    where = f"{defects.size} realizations on {len(points)} kinds of network"
    yield Part(defects.all(), f"the largest component ends in full defection in {defects.sum()} of {where}")
    yield Part(not nash.any(), f"{nash.sum()} end in a Nash equilibrium")


def follows_mean_field(points: Points) -> Iterator[Part]:
    for point in points:
        course = point.trajectory
        gap = np.abs(course["rho"] - np.interp(course["round"], *predicted(point, "mf_rho"))).max()
        yield Part(gap <= CURVE_TOLERANCE, f"on {setting(point, 'network')}, the largest gap is {gap:.3f}")


def reaches_nash(points: Points) -> Iterator[Part]:
    points = points.along("m")
    nash, rho = points.pooled("nash"), points.metric("rho_inf")
    yield Part(nash.all(), f"{nash.sum()} of {nash.size} realizations reach Nash")
    yield Part(falls(rho), f"ρ* is {listed(rho, '.3f')} at m = {listed(points.params('m'))}")


def lies_below_mean_field(points: Points) -> Iterator[Part]:
    points = points.along("m")
    m, rho, mf = points.params("m"), points.metric("rho_inf"), points.metric("theory/mf_rho")
    excess = rho / mf - 1
    below = (excess >= -NEAR) & (excess < 0)
    span = f"{excess.min():+.0%} to {excess.max():+.0%}".replace("-", "−")
    yield Part(below.all(), f"ρ* differs from MF by {span}, and is slightly below it at {below.sum()} of {m.size} m")
    low, high = m < USUAL_M, m > USUAL_M
    error, gap = np.abs(excess), np.abs(rho - mf)
    yield Part(
        error[high].mean() < error[low].mean(),
        f"the mean relative error is {error[low].mean():.0%} below m = {USUAL_M} and {error[high].mean():.0%} above "
        f"(the absolute gaps are {gap[low].mean():.3f} and {gap[high].mean():.3f})",
    )


def ignores_settings(points: Points) -> Iterator[Part]:
    for factor, symbol in FACTORS.items():
        changes = [
            estimate(a) - estimate(b)
            for a, b in combinations(points, 2)
            if [key for key in FACTORS if param(a, key) != param(b, key)] == [factor]
        ]
        clear = sum(change.sign != 0 for change in changes)
        largest = max(abs(change.mean) for change in changes)
        yield Part(
            clear == 0,
            f"{symbol} = {listed(points.by(factor), '.7g')} changes ρ* clearly in {clear} of {len(changes)} pairs, "
            f"and by at most {largest:.4f} ({largest / points.metric('rho_inf').mean():.0%})",
        )


def is_higher_on_scale_free(points: Points) -> Iterator[Part]:
    (sf,) = points.where(topology="sf")
    density, theta = sf.metrics["network/mean_degree"], sf.metrics["theta_inf"]
    er, nominal = sorted(points.where(topology="er"), key=lambda point: abs(param(point, "m") - density))
    yield Part(
        (estimate(sf) - estimate(er)).sign > 0,
        f"ρ* is {estimate(sf)} on SF, of mean degree {density:.2f}, and {estimate(er)} on {setting(er, 'network')}",
    )
    gap, nominal_gap = (abs(theta / point.metrics["rho_inf"] - 1) for point in (er, nominal))
    yield Part(
        gap <= NEAR,
        f"Θ* = {theta:.3f} on SF is {gap:.0%} from that ρ* (and {nominal_gap:.0%} from ρ* on "
        f"{setting(nominal, 'network')}, the density that SF has only as n → ∞)",
    )


def is_in_band_at_small_m(points: Points) -> Iterator[Part]:
    m, inside = points.params("m"), measures.in_band(points)
    met = inside.any() and (m[inside] < USUAL_M).all()
    yield Part(met, f"ρ* is inside at m = {listed(m[inside])}, and outside at m = {listed(m[~inside])}")


def falls_smoothly_with_degree(points: Points) -> Iterator[Part]:
    yield measures.never_turns(points, rising=False)
    mixed = [sum(0.1 < rho.mean < 0.9 for rho in measures.common_degrees(point)) for point in points]
    counts = "; ".join(f"{count} on {setting(point, 'network')}" for count, point in zip(mixed, points, strict=True))
    yield Part(min(mixed) >= 2, f"the mixed degrees number {counts}")


def stays_off_nash_when_frozen(points: Points) -> Iterator[Part]:
    nash, u = points.pooled("nash"), points.pooled("u_inf")
    unsatisfied = f"{u.min():.1%} to {u.max():.1%} of the players stay unsatisfied"
    yield Part(not nash.any(), f"{nash.sum()} of {nash.size} realizations reach Nash, and {unsatisfied}")


def falls_with_beta(points: Points) -> Iterator[Part]:
    points = points.along("beta")
    rho, drop = points.metric("rho_inf"), estimate(points[0]) - estimate(points[-1])
    evidence = f"ρ* is {listed(rho, '.3f')} at β = {listed(points.params('beta'))}, a drop of {drop}"
    yield Part(falls(rho) and drop.sign > 0, evidence)


CLAIMS = [
    Claim(
        1,
        "Whatever the network and its β, imitators in best-shot all end up defecting, though that is no equilibrium",
        "In every realization, the largest component ends (1) with no cooperator, and (2) in a state that is not Nash.",
        [1],
        ["fig1", "fig9a"],
        ends_in_defection,
    ),
    Claim(
        2,
        "The mean field gives the time course of best-shot under imitation",
        f"On each network, the mean ρ(t) stays within {CURVE_TOLERANCE} of the curve at every round.",
        [1],
        ["fig1"],
        follows_mean_field,
    ),
    Claim(
        3,
        "Best response brings best-shot to an equilibrium every time, with fewer cooperators the denser the network",
        "(1) Every realization stops at a Nash equilibrium. (2) ρ* falls from each m to the next.",
        [3],
        ["fig3"],
        reaches_nash,
    ),
    Claim(
        4,
        "The mean field slightly overestimates best-shot's ρ*, and improves with density",
        f"(1) At every m, ρ* is below MF by at most {NEAR:.0%}. (2) The mean relative error is smaller above "
        f"m = {USUAL_M} than below. It is relative because ρ* and MF both vanish as m grows.",
        [3],
        ["fig3"],
        lies_below_mean_field,
    ),
    Claim(
        5,
        "Neither ρ0, c, q nor n changes best-shot's ρ*",
        f"For each of the four, no two points that differ in it alone differ in ρ* {CLEARLY}.",
        [2],
        ["claim5"],
        ignores_settings,
    ),
    Claim(
        6,
        "At one density, SF holds more best-shot cooperators than ER, and its Θ* is about ER's ρ*",
        f"Against ER of the same measured mean degree, (1) ρ* on SF is higher {CLEARLY}, and (2) Θ* on SF is within "
        f"{NEAR:.0%} of ρ* on ER.",
        [2],
        ["claim6"],
        is_higher_on_scale_free,
    ),
    Claim(
        7,
        "The Bayes–Nash band contains best-shot's ρ* on sparse networks alone",
        f"ρ* is inside at some m below the paper's usual {USUAL_M}, and at none from there on. {measures.IN_BAND}",
        [3],
        ["fig3"],
        is_in_band_at_small_m,
    ),
    Claim(
        8,
        "In best-shot, ρ*(k) declines gradually with the degree",
        f"On every network, (1) ρ*(k) never rises to the next degree {CLEARLY}, and (2) two degrees or more are "
        f"mixed (0.1 < ρ*(k) < 0.9), where a step allows one. {COMMON_DEGREES}",
        [4],
        ["fig4"],
        falls_smoothly_with_degree,
    ),
    Claim(
        9,
        "With all players but those of degree τ frozen, best-shot finds no equilibrium",
        "With degrees below τ held at 1 and those above at 0, no realization stops at a Nash equilibrium.",
        [4],
        ["claim9"],
        stays_off_nash_when_frozen,
    ),
    Claim(
        18,
        "The larger β, the fewer cooperate in best-shot under best response",
        f"ρ* falls from each β to the next, and from the first to the last {CLEARLY}.",
        [9],
        ["fig9b"],
        falls_with_beta,
    ),
]
