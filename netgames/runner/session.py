"""Running a plan with its progress on show, and its results drawn and logged as they come."""

from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from importlib import import_module

from netgames.config.options import unwritable
from netgames.config.plan import Plan
from netgames.report.names import point_name
from netgames.results.records import PointResult
from netgames.runner.console import Progress
from netgames.runner.reporter import Reporter
from netgames.study.failures import is_full_disk
from netgames.study.point import Point
from netgames.study.study import Study
from netgames.tracking import quiet_mlflow


@dataclass(frozen=True)
class Outcome:
    study: Study
    ok: bool  # every point has its result, every table and plot was written, and every run logged
    ui_hint: str | None

    @property
    def failures(self) -> dict[str, str]:
        """For each point that failed, its name and the cause."""
        return {_name(self.study, key): failure.cause for key, failure in self.study.failures.items()}

    @property
    def complaints(self) -> list[str]:
        """Each cause once, after the points that it struck."""
        struck: dict[str, list[str]] = {}
        for name, cause in self.failures.items():
            struck.setdefault(cause, []).append(name)
        traces = {failure.cause: f"{failure.trace}\n" for failure in self.study.failures.values() if failure.trace}
        return [f"{traces.get(cause, '')}error: {'; '.join(names)} failed: {cause}" for cause, names in struck.items()]


def execute(plan: Plan, announce: bool = True) -> Outcome:
    study, reporter = plan.study, None
    try:
        study.record()
    except OSError as error:
        raise error if is_full_disk(error) else unwritable(plan.options.output_dir, error.strerror) from None
    missing = sum(map(study.is_missing, study.points.values()))
    with ExitStack() as stack:
        if study.store:
            stack.enter_context(quiet_mlflow(plan.options.uri))
        progress = stack.enter_context(Progress())
        if announce:
            count = len(study.points)
            grid = f"{count} point{'s' * (count != 1)}, {missing} to compute"
            progress.note(f"{count} search{'es' * (count != 1)}" if study.steps else grid)
        for note in plan.notes:
            progress.note(note)
        if missing or study.steps:
            # Before the reporter's thread starts: two threads that import one library can see it half loaded.
            import_module("netgames.study.playing")
        if plan.launcher:
            study.launch = partial(import_module("netgames.runner.launchers.launch").launch, plan.launcher)
        if study.store:
            reporter = Reporter(study.sweep, study.store, plan.options, lambda text: progress.note(f"warning: {text}"))
        try:
            if reporter and missing:
                reporter.prepare_to_draw()
            study.run(_Shown(study, progress, reporter))
            if reporter:
                reporter.finish(study.sweep, study.results, complete=not study.failures)
        except BaseException:
            if reporter:
                reporter.abandon()
            raise
    return Outcome(study, not study.failures and (not reporter or reporter.ok), reporter.ui_hint if reporter else None)


def _name(study: Study, key: str) -> str:
    return point_name(study.sweep.points[key], study.sweep.axes)


class _Shown:
    """Tells the progress display and the reporter about each event."""

    def __init__(self, study: Study, progress: Progress, reporter: Reporter | None) -> None:
        self._study, self._progress, self._reporter = study, progress, reporter

    def planned(self, points: int) -> None:
        self._progress.expect(points)

    def started(self, points: list[Point]) -> None:
        self._progress.start_points({_name(self._study, point.key): point.realizations for point in points})

    def played(self, realizations: int) -> None:
        self._progress.finish_realizations(realizations)

    def finished(self, point: Point, result: PointResult | None, reused: bool) -> None:
        self._progress.finish_point(_name(self._study, point.key), result, reused)
        if result and self._reporter:
            self._reporter.report(self._study.sweep, result)

    def note(self, text: str) -> None:
        self._progress.note(text)
