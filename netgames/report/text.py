"""Text that any terminal or pipe can take."""

import unicodedata
from typing import TextIO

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


def printable(text: str, stream: TextIO) -> str:
    """One line with its control characters escaped, and symbols spelled out if the stream lacks them."""
    text = "".join(ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cs") else char for char in text)
    return spelled_in(getattr(stream, "encoding", None) or "utf-8", text)


def spelled_in(encoding: str, text: str) -> str:
    for symbol, spelling in _SPELLED.items():
        if symbol in text and symbol.encode(encoding, "replace").decode(encoding) != symbol:
            text = text.replace(symbol, spelling)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def width(text: str) -> int:
    """The columns that a terminal gives to the text."""
    return sum(0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def rho_with_error(point: PointResult) -> str:
    """ρ∞ and, with two realizations or more, its standard error. Small values get more digits, so as not to read 0."""
    values = [point.metrics[name] for name in ("rho_inf", "rho_inf_sem") if name in point.metrics]
    digits = 7 if any(5e-8 < value < 5e-5 for value in values) else 4
    return " ± ".join(f"{value:.{digits}f}" for value in values)
