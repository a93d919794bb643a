"""The dearer checks of a point: its files are read and the user's code is tried, but no built-in network is built."""

import numpy as np

from netgames.errors import InputError, ParameterError
from netgames.model.tables import tabulate
from netgames.results.params import format_params, select
from netgames.study import resources
from netgames.study.point import Point


def check_fits_in_memory(point: Point) -> None:
    needed, usable = resources.needed_memory(point, threads=1), resources.usable_memory()
    if needed > usable:
        named = format_params(select(point.params, ["topology.n", "topology.m", "topology.path", "realizations"]))
        raise InputError(
            f"{named} needs about {needed / 1e9:,.1f} GB of memory, and there are {usable / 1e9:,.1f} GB; "
            "choose a smaller size"
        )


def check_playable(point: Point) -> None:
    topology, game, rule, epsilon = point.topology, point.game.made, point.rule.made, point.settings.epsilon
    point.start.check(topology, game)
    if point.players:
        point.players.check(topology)
    if point.start.needs_equal_players and point.has_unequal_players:
        raise ParameterError("start", point.start.kind, "has no meaning for unequal players; choose another start")
    if (network := topology.sample) and (point.has_unequal_players or not network.is_plain):
        from netgames.engine.payoffs import prepare  # loads numba

        prepare(network, game, rule, epsilon)
    elif point.players or not point.has_unequal_players:
        tabulate(game, rule, np.array(topology.sure_degrees(point.realizations)), epsilon)
