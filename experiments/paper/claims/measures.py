"""The paper's words as numbers: what counts as a difference, a jump, a step, or lying in a band."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from experiments.common.verdict import ERRORS, Estimate
from experiments.paper.claims.claim import Part
from experiments.paper.points import Point, Points, common_rho_k, setting

BAND_SIGMAS = 2
JUMP, SMOOTH = 0.5, 0.2

CLEARLY = f"by more than {ERRORS} standard errors"
IN_BAND = f"Inside means within {BAND_SIGMAS} standard errors of the band of the smallest τ."
GAP = (
    "The gap is the widest range of ρ in which no realization's largest component ends, over all α at the largest n; "
    f"a jump leaves a gap of at least {JUMP}, and a continuous transition one of at most {SMOOTH}."
)


def falls(values: Iterable[float]) -> bool:
    return all(later < earlier for earlier, later in pairwise(values))


def listed(values: Iterable[float], form: str = "g") -> str:
    return ", ".join(format(value, form) for value in values).replace("-", "−") or "none"


def in_band(points: Points) -> np.ndarray:
    """False where there is no band."""
    rho, margin = points.metric("rho_inf"), BAND_SIGMAS * points.metric("rho_inf_sem")
    return (points.metric("theory/galeotti_low") <= rho + margin) & (
        rho - margin <= points.metric("theory/galeotti_high")
    )


def widest_gap(curve: Points) -> tuple[float, float]:
    ends = np.sort(curve.pooled("rho_giant"))
    widest = np.diff(ends).argmax()
    return float(ends[widest]), float(ends[widest + 1])


def jumps(points: Points) -> Part:
    low, high = widest_gap(points.largest())
    return Part(high - low >= JUMP, _gap_evidence(points.largest(), low, high))


def is_continuous(points: Points) -> Part:
    """A curve that never leaves its first level has no gap, but no transition either."""
    curve = points.largest()
    if (span := np.ptp(curve.pooled("rho_giant"))) < JUMP:
        return Part(False, f"on {setting(curve[0], 'network')} there is no transition: ρ spans only {span:.2f}")
    low, high = widest_gap(curve)
    smaller = [float(np.ptp(widest_gap(each))) for each in points.by("n").values()][:-1]
    by_size = f" (at the smaller sizes it is {listed(smaller, '.2f')})" if smaller else ""
    return Part(high - low <= SMOOTH, _gap_evidence(curve, low, high) + by_size)


def _gap_evidence(curve: Points, low: float, high: float) -> str:
    where = f"{setting(curve[0], 'network')}, {setting(curve[0], 'n')}"
    return f"on {where}, the gap is {high - low:.2f}, from ρ = {low:.2f} to {high:.2f}"


def common_degrees(point: Point) -> list[Estimate]:
    """ρ*(k) by rising k."""
    common = common_rho_k(point)
    return list(map(Estimate, common["rho"], common["rho_sem"]))


def never_turns(points: Points, *, rising: bool) -> Part:
    """Whether ρ*(k) keeps its direction from each degree to the next."""
    steps = [a - b if rising else b - a for point in points for a, b in pairwise(common_degrees(point))]
    turns = sum(step.sign > 0 for step in steps)
    return Part(turns == 0, f"ρ*(k) {'falls' if rising else 'rises'} at {turns} of {len(steps)} steps in k")


def distance_from_step(point: Point) -> float:
    """The share of players who act against the step up that fits best. Its own degree may act either way."""
    cooperators = point.rho_k["count"] * point.rho_k["rho"]
    defectors = point.rho_k["count"] - cooperators
    below, above = cooperators.cumsum() - cooperators, defectors.sum() - defectors.cumsum()
    return float((below + above).min() / point.rho_k["count"].sum())


def transition_width(curve: Points) -> float:
    """∫ 4ρ(1 − ρ) dα: zero for a jump from 0 to 1, and defined on a staircase too."""
    curve = curve.along("alpha")
    rho = curve.metric("rho_inf")
    return float(np.trapezoid(4 * rho * (1 - rho), curve.params("alpha")))
