"""The dearer checks of a point: its files are read and the user's code is tried, but no built-in network is built."""

from functools import lru_cache

import numpy as np

from netgames.analysis import check_game
from netgames.errors import InputError, ParameterError, renaming
from netgames.model.tables import tabulate
from netgames.networks.network import Network
from netgames.results.params import format_params, select
from netgames.study import resources
from netgames.study.point import Point

_MOST_TRIED = 100_000  # players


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
    if point.equilibria:
        check_game(game)
    if point.needs_lanes:
        _try_in_lanes(point)
    elif (network := topology.sample) and (point.has_unequal_players or not network.is_plain):
        from netgames.engine.payoffs import prepare  # loads numba

        prepare(network, game, rule, epsilon)
    elif point.players or not point.has_unequal_players:
        tabulate(game, rule, np.array(topology.sure_degrees(point.realizations)), epsilon)


def _try_in_lanes(point: Point) -> None:
    from netgames.engine.lanes.model import Model  # loads LLVM

    topology, n = point.topology, point.topology.n
    network = topology.sample or _ring(
        n if point.has_unequal_players or n <= _MOST_TRIED else _MOST_TRIED, topology.sure_degrees(1)[-1]
    )
    game, *rules = point.models(point.players_values(network, 0))
    with renaming(lambda key: f"dynamics.{key}" if key == "phi" else key):
        Model(network, game, [(rule, 0.0) for rule in rules if rule is not None])


@lru_cache(maxsize=1)
def _ring(n: int, degree: int) -> Network:
    """Stands in for a generated network."""
    players, steps = np.divmod(np.arange(n * (reach := min(max(degree // 2, 1), 8))), reach)
    return Network.from_edges(n, np.column_stack([players, (players + steps + 1) % n]))
