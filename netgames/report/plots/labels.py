"""Titles and labels in the paper's words and symbols. They hold no TeX, so users' text can be part of them."""

import re
import textwrap

from netgames.report.names import GROUPS, notable, short_key
from netgames.results.params import format_value, select
from netgames.results.records import Param

# Abbreviations, spelled out. Any other option goes by its own name.
_OPTIONS = {
    "br": "best response",
    "pi": "proportional imitation",
    "fermi": "Fermi rule",
    "er": "Erdős–Rényi",
    "sf": "scale-free",
    "sf_correlated": "correlated scale-free",
    "regular": "random regular",
    "ba": "Barabási–Albert",
    "ws": "Watts–Strogatz",
    "file": "network from a file",
}
# A param's symbol, and the words that come before it on an axis.
_QUANTITIES = {
    "alpha": ("α", "benefit per cooperating neighbour"),
    "c": ("c", "cost of cooperating"),
    "q": ("q", "chance of revising"),
    "rho0": ("ρ₀", "initial share of cooperators"),
    "topology.n": ("n", "number of players"),
    "topology.m": ("m", "mean degree"),
    "topology.gamma": ("γ", "degree exponent"),
    "topology.beta": ("β", "degree correlation"),
    "game.S": ("S", "sucker's payoff"),
    "game.T": ("T", "temptation to defect"),
    "dynamics.phi": ("Φ", "payoff scale"),
    "dynamics.epsilon": ("ε", "chance of a mistake"),
}
_INNER_UNDERSCORE = re.compile(r"(?<=[a-z])_(?=[a-z])")
_NO_BREAK = "\N{NO-BREAK SPACE}"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def title(params: dict[str, Param]) -> str:
    """The options and the settings of note. The number of realizations is left to `error_text`."""
    settings = {key: value for key, value in notable(params).items() if key != "realizations"}
    return label(select(params, GROUPS) | settings)


def label(params: dict[str, Param]) -> str:
    return ", ".join(_setting(key, value) for key, value in params.items())


def wrap(text: str, characters: int) -> list[str]:
    """Rows that keep a setting with its value."""
    rows = textwrap.wrap(text.replace(" = ", f"{_NO_BREAK}={_NO_BREAK}"), characters, break_on_hyphens=False)
    return [row.replace(_NO_BREAK, " ") for row in rows]


def axis_label(key: str) -> str:
    return ", ".join(reversed(_QUANTITIES[key])) if key in _QUANTITIES else key


def error_text(realizations: set[int]) -> str:
    """What the points and error bars are, given the numbers of realizations behind them."""
    if realizations == {1}:
        return "one realization"
    count = "the" if len(realizations) > 1 else max(realizations)
    return f"mean ± standard error over {count} realizations"


def tick_text(value: float, _position: int | None = None) -> str:
    """A number, with large and small powers of ten written as such."""
    digits, exponent = f"{value:e}".split("e")
    if float(digits) == 1 and abs(int(exponent)) >= 3:
        return "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return f"{value:.12g}".replace("-", "−")


def _setting(key: str, value: Param) -> str:
    if key in GROUPS:
        words = _OPTIONS.get(str(value)) or _INNER_UNDERSCORE.sub(" ", str(value))
        return f"{words} game" if key == "game" and not words.lower().endswith("game") else words
    if key == "topology.path":
        return str(value)
    if key in _QUANTITIES:
        return f"{_QUANTITIES[key][0]} = {tick_text(float(value)) if key == 'topology.n' else format_value(value)}"
    return f"{short_key(key).removeprefix('game.')} = {format_value(value)}"
