"""The dearer checks, made only on points that are still to be computed."""

import math

import numpy as np

from netgames.errors import InputError
from netgames.model.tables import tabulate
from netgames.networks.network import Network
from netgames.results.params import format_params
from netgames.study.point import Point
from netgames.study.resources import needed_memory, usable_memory
from netgames.study.start import listed_players, threshold
from netgames.study.topology import FromFile

_PROBED_DEGREES = 30


def check_fits_in_memory(point: Point) -> None:
    needed = needed_memory(point, threads=1)
    if needed <= usable_memory():
        return
    sizes = {key: point.params[key] for key in ("topology.n", "topology.m", "topology.path") if key in point.params}
    named = format_params(sizes | {"realizations": point.realizations})
    raise InputError(
        f"{named} needs about {needed / 1e9:,.1f} GB of memory, and there are {usable_memory() / 1e9:,.1f} GB; "
        "choose a smaller size"
    )


def check_playable(point: Point) -> None:
    """Read the point's files, and try its game and rule, without generating a network."""
    game, rule, topology = point.game.build(), point.rule.build(), point.topology
    if hasattr(rule, "epsilon"):
        raise InputError(
            f"{point.rule.label} has an epsilon of its own, which dynamics.epsilon would hide; give it another name"
        )
    tabulate(game, rule, _sure_degrees(point), point.settings.epsilon)
    if point.start.file:
        players = topology.read() if isinstance(topology, FromFile) else Network.from_edges(topology.n, [])
        listed_players(point.start.file, players)
    if point.start.kind == "bayes_nash" and isinstance(topology, FromFile):
        threshold(topology.read(), game)


def _sure_degrees(point: Point) -> np.ndarray:
    """Degrees that the networks will have. A payoff such as s/k must not be refused for one that they lack."""
    topology, values = point.topology, point.topology.values
    if isinstance(topology, FromFile):
        return np.flatnonzero(topology.read().degree_counts)[:_PROBED_DEGREES]
    if "k_min" in values:
        return np.array([values["k_min"]])
    if "dim" in values:
        return np.array([2 * values["dim"] if values["periodic"] else values["dim"]])
    isolated = topology.kind == "er" and point.realizations * topology.n * math.exp(-values["m"]) > 5
    return np.unique([0] * isolated + [round(values["m"])])
