"""A point's result: computed, or taken from the store and brought up to date."""

import time
import uuid
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from netgames.model.methods import PAYOFF, Method
from netgames.model.ties import TIE_TOLERANCE, rounding_limit
from netgames.results.records import Columns, PointResult, Theory
from netgames.results.store import Store
from netgames.study.averages import Averages
from netgames.study.caches import Caches, late_imports
from netgames.study.companies import Company
from netgames.study.comparison import theory_version, with_theory
from netgames.study.equilibria import lacks_equilibria, with_equilibria
from netgames.study.metrics import OVER_TIME
from netgames.study.point import Point
from netgames.study.resources import thread_count


def compute(
    companies: list[Company],
    caches: Caches,
    threads: int | None = None,
    sharers: int = 1,
    on_started: Callable[[list[Point]], None] = lambda _: None,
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


def stored_result(
    point: Point, store: Store, caches: Caches, threads: int | None, asked: list[str]
) -> PointResult | None:
    """None if the point must be simulated, as for a metric that is `asked` for. Raises DamagedFile."""
    result = store.load(point.key)
    if result is None or (point.animate and (result.picture is None or result.picture.rounds[0] > 0)):
        return None
    if point.imports and not point.imports.match(result.late_imports):
        return None
    asks_over_time = any(name.removesuffix("_sem") in OVER_TIME for name in asked)
    if result.is_before_format_3 and (asks_over_time or _had_false_ties(point, result, caches)):
        return None
    has_old_theory = result.theory.version != theory_version(point)
    # Params differ under one key when an input file has moved, or a user's own key leads to the same point.
    params = result.params | point.params
    has_moved = params != result.params or _files_in(point.config) != _files_in(result.config)
    if has_old_theory or has_moved or lacks_equilibria(point, result):
        result = replace(result, stamp=uuid.uuid4().hex, params=params, config=point.config)
        if lacks_equilibria(point, result):
            result = with_equilibria(point, result, caches, thread_count(point, threads))
        result = with_theory(point, result) if has_old_theory else result
        store.save(result)
    return result


def _had_false_ties(point: Point, result: PointResult, caches: Caches) -> bool:
    """Earlier releases took gains for ties in proportion to the largest payoff at s ≤ 1, even a huge penalty."""
    game, k = point.game.made, result.rho_k["k"]
    if point.has_unequal_players or (point.topology.sample and not point.topology.sample.is_plain):
        network = caches.network(point, 0)
        game = point.models(point.players_values(network, 0))[0]
        k = network.degrees if network.weights is None else network.strengths
    situations = ((np.full(k.size, x), np.minimum(k, s), k) for x in (0, 1) for s in (0, 1))
    largest = max(np.abs(Method(game, PAYOFF).unchecked(situation)).max() for situation in situations)
    return bool(TIE_TOLERANCE * largest > rounding_limit(0))


def _files_in(config: str) -> str:
    """Where a saved config expects its input files, which may have moved beside it."""
    return "".join(line for line in config.splitlines() if line.startswith("  from_here:"))


def _by_player(point: Point, averaged: Columns) -> Columns:
    network = point.topology.build(0)
    names = network.names or [str(player) for player in range(network.n)]
    columns = {"name": np.array(names, dtype=object), "degree": network.degrees}
    columns |= ({} if network.weights is None else {"strength": network.strengths}) | averaged
    if players := point.players:
        columns[players.key] = players.column(point.topology, averaged[players.key])
    return columns
