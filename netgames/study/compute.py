"""A point's result: computed, or taken from the store and brought up to date."""

import time
import uuid
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from netgames.networks.cache import NetworkCache
from netgames.results.outcomes import SURVIVAL_SHARE, at_survival_level
from netgames.results.records import Columns, PointResult, Theory
from netgames.results.store import Store
from netgames.study.comparison import theory_version, with_theory
from netgames.study.point import Point


def network_cache(store: Store | None, force: bool, points: Iterable[Point]) -> NetworkCache:
    """A cached network is known by its point's key, which cannot hold a module that was imported late."""
    rebuild = force or bool(late_imports(points))
    return NetworkCache(store.root / "cache" / "networks" if store else None, rebuild=rebuild)


def late_imports(points: Iterable[Point]) -> dict[str, str]:
    """The points of a command share their imports."""
    return next((point.imports.late() for point in points if point.imports), {})


def compute(point: Point, threads: int, cache: NetworkCache, on_played: Callable[[int], None]) -> PointResult:
    from netgames.study.ensemble import Ensemble  # loads numba

    began = time.perf_counter()
    averages = Ensemble(point, cache).play(threads, on_played)
    metrics, realizations = averages.metrics(), averages.realizations()
    if point.survival_level != SURVIVAL_SHARE:
        metrics, realizations = at_survival_level(point.survival_level, metrics, realizations)
    notes = []
    if point.players and (outside := averages.column("outside").mean()):
        notes.append(f"{100 * outside:.3g}% of the players have a {point.players.key} outside its usual range.")
    settings = point.settings
    result = PointResult(
        key=point.key,
        stamp=uuid.uuid4().hex,
        params=point.params,
        config=point.config,
        versions=point.versions,
        metrics=metrics,
        trajectory=averages.trajectory(settings.burn_in + settings.window if settings.window else settings.max_rounds),
        rho_k=averages.by_degree(),
        realizations=realizations,
        theory=Theory(version=""),
        players=None if point.topology.is_generated else _by_player(point, averages.by_player()),
        picture=averages.picture,
        notes=notes,
    )
    result = with_theory(point, result)
    return replace(result, seconds=time.perf_counter() - began, late_imports=late_imports([point]))


def stored_result(point: Point, store: Store) -> PointResult | None:
    """None if the point must be simulated. Raises DamagedFile."""
    result = store.load(point.key)
    if result is None or (point.animate and (result.picture is None or result.picture.rounds[0] > 0)):
        return None
    if point.imports and not point.imports.match(result.late_imports):
        return None
    has_old_theory = result.theory.version != theory_version(point)
    # Params differ under one key when an input file has moved, or a user's own key leads to the same point.
    params = result.params | point.params
    if has_old_theory or params != result.params:
        result = replace(result, stamp=uuid.uuid4().hex, params=params, config=point.config)
        result = with_theory(point, result) if has_old_theory else result
        store.save(result)
    return result


def _by_player(point: Point, averaged: Columns) -> Columns:
    network = point.topology.build(0)
    names = network.names or [str(player) for player in range(network.n)]
    columns = {"name": np.array(names, dtype=object), "degree": network.degrees}
    columns |= ({} if network.weights is None else {"strength": network.strengths}) | averaged
    if players := point.players:
        columns[players.key] = players.column(point.topology, averaged[players.key])
    return columns
