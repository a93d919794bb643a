"""Text that any terminal or pipe can take."""

import unicodedata
from typing import TextIO

from netgames.report.metrics import phase_name, phases, rho_groups
from netgames.report.names import studied_fixations
from netgames.results.params import MOST_DIGITS, misleads, share_text
from netgames.results.records import PointResult

_SPELLED = {
    "ρ∞": "rho_inf",
    "u∞": "u_inf",
    "ρ": "rho",
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "τ": "tau",
    "Θ": "Theta",
    "∞": "inf",
    "±": "+/-",
    "–": "-",
    "−": "-",
    "≤": "<=",
    "≥": ">=",
    "…": "...",
    "→": "->",
    **{f"10{power}": f"1e{digit}" for digit, power in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}


def printable(text: str, stream: TextIO | None = None) -> str:
    """One line with its control characters escaped, and symbols spelled out if the stream lacks them."""
    text = "".join(ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cs") else char for char in text)
    encoding = getattr(stream, "encoding", None) or "utf-8"
    for symbol, spelling in _SPELLED.items():
        if symbol in text and symbol.encode(encoding, "replace").decode(encoding) != symbol:
            text = text.replace(symbol, spelling)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def outcome_text(point: PointResult) -> str:
    """ρ∞, or the share of each action if the game names them."""
    shares = [f"{action} {metric_text(point, f'share/{action}')}" for action in point.actions]
    return ", ".join(shares) or f"ρ∞ = {rho_with_error(point)}"


def rho_with_error(point: PointResult) -> str:
    return metric_text(point, "rho_inf")


def metric_text(point: PointResult, name: str) -> str:
    """With its standard error, if it has one. A share and its error have the same digits."""
    metrics = point.all_metrics
    values = [metrics[key] for key in (name, f"{name}_sem") if key in metrics]
    if name.startswith(("rho_", "share/", "u_inf")):
        digits = MOST_DIGITS if any(misleads(value, 4) for value in values) else 4
        return " ± ".join(share_text(value, digits) for value in values)
    texts = [
        share_text(value) if 0.9 < value < 1 else f"{value:.{4 if abs(value) < 1 else 6}g}" for value in values[:1]
    ]
    return " ± ".join([*texts, *(f"{error:.2g}" for error in values[1:])])


def split_text(point: PointResult) -> str:
    if len(found := phases(point)) > 1:
        counts = [f"{phase_name(phase, point.actions)} in {count}" for phase, count in found[:3]]
        return f"split: {', '.join(counts + ['…'] * (len(found) > 3))}"
    return f"split into groups at ρ∞ = {' and '.join(share_text(mean, 3) for mean in rho_groups(point))}"


def critical_text(value: float, low: float | None, high: float | None, digits: int = 4) -> str:
    """With more digits if it takes them to stay between its bounds."""
    texts = [f"{value:.{shown}g}" for shown in range(digits, 13)]
    inside = (text for text in texts if (low is None or float(text) > low) and (high is None or float(text) < high))
    return next(inside, texts[-1])


def survival_text(point: PointResult) -> str:
    count = point.realizations["stop"].size
    return f"{round(count * point.metrics['survival'])}/{count}"


def fixation_text(point: PointResult, name: str) -> str:
    share, low, high = (share_text(point.metrics[name + part], 5) for part in ("", "_low", "_high"))
    return f"{share} ({low}–{high})"


def fixations_text(point: PointResult) -> str:
    """Empty unless the point studies fixation."""
    return ", ".join(
        f"{name.replace('/', ' of ', 1)} {fixation_text(point, name)}" for name in studied_fixations(point)
    )
