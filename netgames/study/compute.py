"""A point's result: computed, or taken from the store and brought up to date."""

import time
import uuid
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from netgames.results.records import Columns, PointResult, Theory
from netgames.results.store import Store
from netgames.study.averages import Averages
from netgames.study.caches import Caches, late_imports
from netgames.study.companies import Company
from netgames.study.comparison import theory_version, with_theory
from netgames.study.equilibria import lacks_equilibria, with_equilibria
from netgames.study.point import Point
from netgames.study.resources import thread_count


def compute(
    companies: list[Company],
    caches: Caches,
    threads: int | None = None,
    sharers: int = 1,
    on_started: Callable[[Point], None] = lambda _: None,
    on_played: Callable[[int], None] = lambda _: None,
) -> Iterator[tuple[Point, PointResult | Exception]]:
    """Each wanted point as it finishes or fails. `sharers` processes divide the machine."""
    from netgames.study.playing import play  # loads numba

    threads = thread_count(companies[0].points[0], threads, sharers, companies[0].lanes, len(companies))
    for point, averages in play(companies, threads, caches, on_started, on_played):
        try:
            outcome = averages if isinstance(averages, Exception) else result_of(point, averages, caches, threads)
        except Exception as error:
            outcome = error
        yield point, outcome


def result_of(point: Point, averages: Averages, caches: Caches, threads: int) -> PointResult:
    began, metrics, notes = time.perf_counter(), averages.metrics(), []
    if point.players and (outside := averages.column("outside").mean()):
        notes.append(f"{100 * outside:.3g}% of the players have a {point.players.key} outside its usual range.")
    if "seeds/reach" in metrics:
        best, hubs, random = (f"{100 * metrics[f'seeds/{name}reach']:.3g}%" for name in ("", "hubs_", "random_"))
        notes.append(
            f"Under best response the best {metrics['seeds/count']:.4g} seeds reach {best} of the players; "
            f"as many hubs reach {hubs}, and as many random players {random}."
        )
    result = PointResult(
        key=point.key,
        stamp=uuid.uuid4().hex,
        params=point.params,
        config=point.config,
        versions=point.versions,
        metrics=metrics,
        trajectory=averages.trajectory(point.settings.last_round),
        rho_k=averages.by_degree(),
        realizations=averages.realizations(),
        theory=Theory(version=""),
        players=None if point.topology.is_generated else _by_player(point, averages.by_player()),
        picture=averages.picture,
        notes=notes,
        actions=list(point.actions.names),
    )
    result = with_theory(point, with_equilibria(point, result, caches, threads) if point.equilibria else result)
    return replace(result, seconds=averages.seconds + time.perf_counter() - began, late_imports=late_imports([point]))


def stored_result(point: Point, store: Store, caches: Caches, threads: int | None) -> PointResult | None:
    """None if the point must be simulated. Raises DamagedFile."""
    result = store.load(point.key)
    if result is None or (point.animate and (result.picture is None or result.picture.rounds[0] > 0)):
        return None
    if point.imports and not point.imports.match(result.late_imports):
        return None
    has_old_theory = result.theory.version != theory_version(point)
    # Params differ under one key when an input file has moved, or a user's own key leads to the same point.
    params = result.params | point.params
    if has_old_theory or params != result.params or lacks_equilibria(point, result):
        result = replace(result, stamp=uuid.uuid4().hex, params=params, config=point.config)
        if lacks_equilibria(point, result):
            result = with_equilibria(point, result, caches, thread_count(point, threads))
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
