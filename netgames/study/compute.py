"""Computing a point's result."""

import uuid
from collections.abc import Callable

from netgames.networks.cache import NetworkCache
from netgames.results.records import PointResult, Theory
from netgames.results.store import Store
from netgames.study import averages
from netgames.study.comparison import with_theory
from netgames.study.ensemble import run_ensemble
from netgames.study.point import Point
from netgames.study.saved_config import config_text
from netgames.study.topology import FromFile


def network_cache(store: Store) -> NetworkCache:
    return NetworkCache(store.root / "cache" / "networks")


def compute(point: Point, threads: int, cache: NetworkCache, on_realization: Callable[[], None]) -> PointResult:
    realizations = run_ensemble(point, threads, cache, on_realization)
    runs = [realization.run for realization in realizations]
    players = None
    if isinstance(point.topology, FromFile):
        players = averages.player_table(realizations, point.topology.read(), point.game.build())
    result = PointResult(
        key=point.key,
        stamp=uuid.uuid4().hex,
        params=point.params,
        config=config_text(point),
        versions=point.versions,
        metrics=averages.result_metrics(runs) | averages.network_metrics(realizations),
        trajectory=averages.trajectory(runs, point.settings.max_rounds),
        rho_k=averages.by_degree(runs),
        realizations=averages.realization_table(realizations),
        theory=Theory(version=""),
        players=players,
        picture=realizations[0].picture,
    )
    return with_theory(point, result)
