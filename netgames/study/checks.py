"""The dearer checks of a point: its files are read and the user's code is tried, but no built-in network is built."""

import numpy as np

from netgames.errors import InputError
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
    topology, game = point.topology, point.game.made
    point.start.check(topology, game)
    if point.players:
        point.players.check(topology)
    if not point.has_unequal_players and (not topology.sample or topology.sample.weights is None):
        tabulate(game, point.rule.made, np.array(topology.sure_degrees(point.realizations)), point.settings.epsilon)
