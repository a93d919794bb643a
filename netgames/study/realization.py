"""One realization of a point, cut down to what the point's result needs."""

from dataclasses import dataclass, replace

import numpy as np

from netgames.engine.measures import unsatisfied_players
from netgames.engine.run import Run
from netgames.engine.simulate import Frames, Watch, realize
from netgames.model.games import Game
from netgames.model.rules import Rule
from netgames.networks.cache import NetworkCache
from netgames.networks.structure import clustering
from netgames.results.records import Picture
from netgames.study.point import MAX_PICTURE_PLAYERS, Point
from netgames.study.seeds import play_rng, start_rng
from netgames.study.topology import FromFile


@dataclass(frozen=True, eq=False)
class Realization:
    run: Run  # without its state
    rho_giant: float
    nash_giant: bool
    knn_slope: float | None
    packed_state: np.ndarray | None  # a bit a player, where players have names
    clustering: float | None  # of the first realization only
    picture: Picture | None  # likewise


def play(point: Point, game: Game, rule: Rule, index: int, cache: NetworkCache, watch: Watch) -> Realization:
    network = point.topology.network(point.seed, index, cache)
    actions, frozen = point.start.draw(network, game, start_rng(point.seed, index))
    is_first = index == 0
    frames: Frames | None = [] if is_first and point.animate else None
    rng = play_rng(point.seed, index)
    run = realize(network, game, rule, point.settings, actions, frozen, rng, watch=watch, frames=frames)

    picture = None
    if is_first and network.n <= MAX_PICTURE_PLAYERS:
        rounds, states = zip(*(frames or [(run.rounds, run.state)]), strict=True)
        picture = Picture(network.edges().astype(np.int32), np.array(rounds), np.array(states, dtype=np.uint8))
    giant = network.largest_component
    return Realization(
        run=replace(run, state=np.empty(0, np.uint8)),
        rho_giant=int(np.count_nonzero(giant & (run.state == 1))) / int(np.count_nonzero(giant)),
        nash_giant=run.nash or (run.stop == "rest" and not unsatisfied_players(network, game, run.state)[giant].any()),
        knn_slope=network.knn_slope,
        packed_state=np.packbits(run.state) if isinstance(point.topology, FromFile) else None,
        clustering=clustering(network) if is_first else None,
        picture=picture,
    )
