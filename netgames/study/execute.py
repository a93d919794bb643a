"""Carrying out plans: reuse what is stored, compute the rest, and report it all."""

from contextlib import suppress
from importlib import import_module

from netgames.cli.console import Progress
from netgames.results.format import DamagedFile
from netgames.study.failures import explain, is_full_disk
from netgames.study.ledger import Ledger, Outcome, cost
from netgames.study.options import unwritable
from netgames.study.plan import Plan, by_network
from netgames.study.point import Point
from netgames.study.reporter import Reporter
from netgames.study.resources import thread_count
from netgames.study.resume import stored_result


def execute(plans: list[Plan]) -> list[Outcome]:
    """One point's failure does not stop the rest. A program calls this within `exit_on_interrupt`."""
    for plan in plans:
        _record(plan)
    missing = {point.key: point for plan in plans for point in plan.points if plan.is_missing(point)}
    total = sum(len(plan.points) for plan in plans)
    outcomes: list[Outcome] = []
    with Progress(total, sum(map(cost, missing.values())) or None) as progress:
        progress.note(f"{total} point{'s' * (total != 1)}, {len(missing)} to compute")
        _note_large_alpha(plans, progress)
        if missing:
            # Before the reporter's thread starts: two threads that import one library can see it half loaded.
            import_module("netgames.study.compute")
        for plan in plans:
            fresh = {key for outcome in outcomes if outcome.store.root == plan.store.root for key in outcome.results}
            outcomes.append(_execute(plan, fresh, progress))
    return outcomes


def _record(plan: Plan) -> None:
    """The sweep goes on disk first, so that whatever finishes can be logged even if this process dies."""
    try:
        plan.store.save_sweep(plan.sweep)
    except OSError as error:
        if is_full_disk(error):
            raise
        raise unwritable(plan.options.output_dir, error.strerror) from error


def _note_large_alpha(plans: list[Plan], progress: Progress) -> None:
    coordination = (point.values for plan in plans for point in plan.points if point.choices["game"] == "coordination")
    if values := next((values for values in coordination if values.get("alpha", 0) >= values.get("c", 1)), None):
        progress.note(
            f"note: alpha={values['alpha']} is not below c={values['c']}, which is outside the paper's range (α < c)"
        )


def _execute(plan: Plan, fresh: set[str], progress: Progress) -> Outcome:
    """`fresh` holds the points that earlier plans gave, which `force` need not compute again."""
    outcome = Outcome(plan.sweep, plan.store)
    reporter = Reporter(plan.sweep, plan.options, lambda text: progress.note(f"warning: {text}"))
    ledger = Ledger(outcome, progress, reporter)
    try:
        pending = [
            point
            for point in by_network(plan.points)
            if (plan.options.force and point.key not in fresh) or not _settle_from_store(point, plan, ledger)
        ]
        if pending and plan.launcher:
            from netgames.study.cluster.launch import launch

            launch(pending, plan.launcher, plan.options, ledger)
        elif pending:
            _compute_here(pending, plan, ledger)
        outcome.results = {key: outcome.results[key] for key in plan.sweep.points if key in outcome.results}
        reporter.finish(outcome.results, complete=not outcome.failures)
    except BaseException:
        reporter.abandon()
        raise
    outcome.reported, outcome.ui_hint = reporter.ok, reporter.ui_hint
    return outcome


def _settle_from_store(point: Point, plan: Plan, ledger: Ledger) -> bool:
    """Whether the point needs no simulating."""
    try:
        result = stored_result(point, plan.store)
    except DamagedFile as error:
        ledger.note(f"warning: {error}; computing it again")
        return False
    except Exception as error:
        ledger.fail(point, explain(error))
        return True
    if result:
        ledger.finish(point, result, reused=True)
    return result is not None


def _compute_here(points: list[Point], plan: Plan, ledger: Ledger) -> None:
    from netgames.study.compute import compute, network_cache

    store, cache = plan.store, network_cache(plan.store)
    for position, point in enumerate(points):
        ledger.start(point)
        try:
            result = None
            if not plan.options.force:
                with suppress(DamagedFile):
                    result = stored_result(point, store)  # another command may have finished it meanwhile
            reused = result is not None
            if result is None:
                result = compute(point, thread_count(point, plan.options.threads), cache, ledger.finish_realization)
                store.save(result)
        except Exception as error:
            # On a full disk the remaining points could not be saved either.
            for lost in points[position:] if is_full_disk(error) else [point]:
                ledger.fail(lost, explain(error))
            if is_full_disk(error):
                return
        else:
            ledger.finish(point, result, reused)
