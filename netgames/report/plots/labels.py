"""Titles and labels in a paper's words and symbols. Only a metric's label holds TeX, and never with users' text."""

import re
import textwrap

from netgames.report.metrics import action_of
from netgames.report.names import GROUPS, notable
from netgames.report.style import plain
from netgames.results.params import format_value, is_number, is_path, select
from netgames.results.records import Param

MOST_SETTINGS_IN_A_TITLE = 4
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
    "prisoners_dilemma": "prisoner's dilemma",
    "q_learning": "Q-learning",
    "death_birth": "death–birth",
    "birth_death": "birth–death",
    "group_goods": "public goods game in groups",
    "rock_paper_scissors": "rock–paper–scissors",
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
    "topology.k_min": ("kₘᵢₙ", "smallest degree"),
    "topology.k_max": ("kₘₐₓ", "largest degree"),
    "game.R": ("R", "reward"),
    "game.S": ("S", "sucker's payoff"),
    "game.T": ("T", "temptation to defect"),
    "game.P": ("P", "punishment"),
    "game.sigma": ("σ", "loner's payoff"),
    "dynamics.phi": ("Φ", "payoff scale"),
    "dynamics.epsilon": ("ε", "chance of a mistake"),
    "dynamics.aspiration": ("A", "aspiration"),
    "dynamics.learning_rate": ("η", "learning rate"),
}
_METRICS = {
    "rho_inf": r"cooperators, $\rho_\infty$",
    "rho_inf_surviving": r"$\rho_\infty$ where it survives",
    "rho_inf_minority": r"$\rho_\infty$ of the minority",
    "rho_inf_majority": r"$\rho_\infty$ of the majority",
    "rho_nash": r"cooperators in equilibrium, $\rho$",
    "theta_inf": r"cooperating neighbours, $\Theta_\infty$",
    "u_inf": r"unsatisfied players, $u_\infty$",
    "welfare": "welfare (mean payoff)",
    "survival": "survival probability",
    "fixation": "fixation probability",
    "susceptibility": r"susceptibility, $\chi$",
    "order": r"order parameter, $\langle|m|\rangle$",
    "binder": "Binder cumulant, $U$",
    "nash_fraction": "share that end in equilibrium",
    "rounds": "rounds to the stop",
    "seeds/count": "number of seeds",
    "seeds/reach": "reach of the seeds",
}
_OWNER = re.compile(r"^(game|dynamics|topology|measure)[./]")
_SEPARATOR = re.compile(r"(?<=[a-z])[_./](?=[a-z])")
_NO_BREAK = "\N{NO-BREAK SPACE}"


def title(params: dict[str, Param]) -> str:
    """The game, the rule and the network, and a few of their numbers. The config has the rest."""
    usual = notable(params)
    numbers = [key for key in usual if is_number(usual[key]) and (key in _QUANTITIES or _OWNER.match(key))]
    settings = list(select(usual, ["alpha", "topology.path", "topology.n", *numbers]).items())[
        :MOST_SETTINGS_IN_A_TITLE
    ]
    return ", ".join(filter(None, [label(select(params, GROUPS) | dict(settings)), *_departures(params)]))


def _departures(params: dict[str, Param]) -> list[str]:
    """What makes it another model than its game, rule and network suggest."""
    minority, start = params.get("minority"), params.get("start")
    words = {
        f"minority: {_setting('dynamics', str(minority))}": minority,
        f"unequal {_words(str(params.get('players.key')))}": params.get("players.key"),
        "weighted": params.get("topology.weights"),
        "directed": params.get("topology.direction", "none") != "none",
        f"start: {_words(str(start))}": start not in (None, "random"),
        "frozen seeds": params.get("start.frozen"),
    }
    return [phrase for phrase, applies in words.items() if applies]


def label(params: dict[str, Param]) -> str:
    return ", ".join(_setting(key, value) for key, value in params.items())


def wrapped(text: str, characters: int) -> str:
    """Users' text, ready to draw, in rows that keep a setting with its value."""
    rows = textwrap.wrap(text.replace(" = ", f"{_NO_BREAK}={_NO_BREAK}"), max(characters, 8), break_on_hyphens=False)
    return "\n".join(plain(row.replace(_NO_BREAK, " ")) for row in rows)


def symbol(key: str) -> str:
    return _QUANTITIES[key][0] if key in _QUANTITIES else _words(key)


def axis_label(key: str) -> str:
    return plain(", ".join(reversed(_QUANTITIES[key])) if key in _QUANTITIES else _words(key))


def metric_label(metrics: list[str]) -> str:
    """Of one metric, or of the same one for several actions."""
    name = metrics[0]
    if action := action_of(name):
        several = _METRICS.get(name.partition("/")[0], "share of players")
        return several if len(metrics) > 1 else plain(f"{name.partition('/')[0]} of {action}")
    return _METRICS.get(name) or plain(_words(name))


def realizations_text(counts: set[int], statistic: str = "mean ± standard error") -> str:
    """What the points are, given the numbers of realizations behind them."""
    if counts == {1}:
        return "one realization"
    return f"{statistic} over {' to '.join(f'{count:,}' for count in sorted({min(counts), max(counts)}))} realizations"


def _words(key: str) -> str:
    return _SEPARATOR.sub(" ", _OWNER.sub("", key))


def _setting(key: str, value: Param) -> str:
    if key in GROUPS:
        words = _OPTIONS.get(str(value)) or re.sub(r"(?<=[a-z])_(?=[a-z])", " ", str(value))
        return f"{words} game" if key == "game" and "game" not in words.lower() else words
    if is_path(key):
        return str(value)
    text = f"{value:,.0f}" if key == "topology.n" and is_number(value) else format_value(value)
    return f"{symbol(key)} = {text.replace('-', '−') if is_number(value) else text}"
