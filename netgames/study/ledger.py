"""The account of one sweep's points as they start, finish and fail."""

from dataclasses import dataclass, field

from netgames.cli.console import Progress
from netgames.report.names import point_name
from netgames.results.records import PointResult, Sweep
from netgames.results.store import Store
from netgames.study.failures import Failure
from netgames.study.point import Point
from netgames.study.reporter import Reporter

_THEORY_AND_REPORT_COST = 3_000_000  # as long as this many players take to come to rest


@dataclass
class Outcome:
    sweep: Sweep
    store: Store
    results: dict[str, PointResult] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    reused: int = 0
    reported: bool = False  # every table and plot was written, and every run logged
    ui_hint: str | None = None

    @property
    def ok(self) -> bool:
        return self.reported and not self.failures


class Ledger:
    """Tells the outcome, the progress display and the reporter about each event."""

    def __init__(self, outcome: Outcome, progress: Progress, reporter: Reporter) -> None:
        self._outcome, self._progress, self._reporter = outcome, progress, reporter
        self.note = progress.note
        self.finish_realization = progress.finish_realization

    def start(self, point: Point) -> None:
        self._progress.start_point(self._name(point), point.realizations, cost(point))

    def finish(self, point: Point, result: PointResult, reused: bool = False) -> None:
        self._outcome.results[point.key] = result
        self._outcome.reused += reused
        self._progress.finish_point(self._name(point), result, reused)
        self._reporter.report(result)

    def fail(self, point: Point, cause: str) -> None:
        self._outcome.failures.append(Failure(point.key, point.params, cause))
        self._progress.finish_point(self._name(point), None)

    def _name(self, point: Point) -> str:
        return point_name(point.params, self._outcome.sweep.axes)


def cost(point: Point) -> float:
    """A rough weight for the time left. A file counts as a middling network, so as not to read it for this."""
    values = point.values
    players = values.get("topology.n", 10_000)
    # A plateau takes thousands of rounds, and a rest about a hundred.
    wanders = "kicks" not in values or (point.choices["dynamics"] == "pi" and "topology.gamma" in values)
    return _THEORY_AND_REPORT_COST + point.realizations * (players + 3_000) * (20 if wanders else 1)
