"""Text that any terminal or pipe can take."""

import unicodedata
from typing import TextIO

from netgames.results.outcomes import survivors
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


def rho_with_error(point: PointResult) -> str:
    """ρ∞ and, with two realizations or more, its standard error, to the same digits."""
    values = [point.metrics[name] for name in ("rho_inf", "rho_inf_sem") if name in point.metrics]
    digits = MOST_DIGITS if any(misleads(value, 4) for value in values) else 4
    return " ± ".join(share_text(value, digits) for value in values)


def critical_text(value: float, low: float | None, high: float | None, digits: int = 4) -> str:
    """With more digits if it takes them to stay between its bounds."""
    texts = [f"{value:.{shown}g}" for shown in range(digits, 13)]
    inside = (text for text in texts if (low is None or float(text) > low) and (high is None or float(text) < high))
    return next(inside, texts[-1])


def survival_text(point: PointResult) -> str:
    survived = survivors(point.realizations)
    return f"{survived.sum()}/{survived.size}"


def fixation_text(point: PointResult) -> str:
    share, low, high = (share_text(point.metrics[f"fixation{part}"], 5) for part in ("", "_low", "_high"))
    return f"{share} ({low}–{high})"
