"""What a reader should know before trusting a point's numbers."""

import math

import numpy as np

from netgames.engine import PLATEAU_VERSION
from netgames.results.outcomes import branches, ended_alike, invasions
from netgames.results.params import share_text
from netgames.results.records import PointResult

_SMALLEST_DRIFT = 0.002
_SMALLEST_CREEP = 0.0015
_DRIFTS_IN_A_TENFOLD = 7  # in the logarithm of time, a plateau's halves lie a seventh of a tenfold apart


def notes(point: PointResult, expect_split: bool = False) -> list[str]:
    """Whole sentences: those derived from the record, the study's, then theory's. A search expects a split."""
    split = None if expect_split else _split(point)
    derived = [known_fault(point), split, _no_fixation(point), _drift(point), _older_plateau(point)]
    return list(dict.fromkeys([*filter(None, derived), *point.notes, *point.theory.notes]))


def known_fault(point: PointResult) -> str | None:
    """What an earlier release got wrong in this point. No command reuses it, but it can still be opened."""
    is_directed = point.params.get("topology.direction", "none") != "none" or (point.picture and point.picture.directed)
    if point.params.get("start") == "hubs" and is_directed and "hubs" not in point.versions:
        return "An earlier release took those who watch most for the hubs; run the command again."
    if point.params.get("start.frozen") and "survival" not in point.versions:
        return "An earlier release counted the frozen players towards survival; run the command again."
    return None


def _split(point: PointResult) -> str | None:
    if "rho_inf" not in point.realizations:
        return None
    groups = branches(point.realizations)
    # A study of fixation expects its realizations to split.
    if len(groups) < 2 or point.metrics.keys() & invasions(point):
        return None
    lower, upper = groups
    return (
        f"The realizations split, with {lower.size} at a mean ρ∞ of {share_text(lower.mean(), 3)} and {upper.size} at "
        f"{share_text(upper.mean(), 3)}; the mean of all describes neither group."
    )


def _no_fixation(point: PointResult) -> str | None:
    if not invasions(point) or not (mixed := ~ended_alike(point.realizations)).any():
        return None
    remedies = {
        "max_rounds": "raise max_rounds",
        "plateau": "set detect_plateau=false, allow no mistakes, and avoid q=1, where states can alternate",
        "window": "leave out window and burn_in",
        "cycle": "set q below 1 or update=async, which breaks a cycle",
        "rest": "use a connected network, and a rule such as death_birth or fermi, which cannot rest with both actions",
    }
    stops = set(point.realizations["stop"][mixed])
    advice = "; ".join(remedy for stop, remedy in remedies.items() if stop in stops)
    return (
        f"There is no fixation probability, since {mixed.sum()} of {mixed.size} realizations did not end with all "
        f"players alike: {advice}."
    )


def _drift(point: PointResult) -> str | None:
    drifts = point.realizations.get("drift", np.empty(0))
    drifts = drifts[np.isfinite(drifts)]
    if not drifts.size:
        return None
    # A few realizations say little of their own spread, so the size of the network stands in.
    spread = drifts.std(ddof=1) if drifts.size >= 5 else 0.5 / math.sqrt(point.metrics["network/nodes"])
    if abs(drift := drifts.mean()) <= 3 * spread / math.sqrt(drifts.size):
        return None
    what = "ρ" if "rho_inf" in point.metrics and len(point.actions) <= 2 else "A share"
    if (on_plateau := point.realizations["stop"] == "plateau").any():
        return _creep(what, drift, point.metrics.get("rho_inf_sem", 0), point.realizations["rounds"][on_plateau].max())
    if abs(drift) <= _SMALLEST_DRIFT:
        return None
    return f"{what} still drifts across the window, by {drift:+.3f} from its first half to its second; raise burn_in."


def _creep(what: str, drift: float, error_bar: float, rounds: int) -> str | None:
    if (shift := _DRIFTS_IN_A_TENFOLD * abs(drift)) <= max(_SMALLEST_CREEP, error_bar):
        return None
    moving, further = ("sinking", "lower") if drift < 0 else ("rising", "higher")
    return (
        f"{what} was still {moving} on the plateau, by {abs(drift):.4f} from the window's first half to its second. "
        f"If it creeps on, a run ten times as long ends about {shift:.3f} {further}; "
        f"check with min_rounds={10 * rounds} max_rounds={40 * rounds}."
    )


def _older_plateau(point: PointResult) -> str | None:
    if int(point.versions.get("plateau", 1)) >= PLATEAU_VERSION or "plateau" not in point.realizations["stop"]:
        return None
    return (
        "An older plateau test stopped these realizations, and could stop while ρ was still drifting; "
        "force=true computes them again."
    )
