"""What a command says when it ends."""

import sys

from netgames.cli.console import print_results
from netgames.report.names import point_name
from netgames.study.ledger import Outcome


def print_verdict(outcome: Outcome) -> None:
    sweep = outcome.sweep
    if outcome.results:
        print_results(outcome.store, sweep, outcome.results)
    counts = f"Computed {len(outcome.results) - outcome.reused}, reused {outcome.reused}"
    failed = f", failed {len(outcome.failures)}" if outcome.failures else ""
    print(f"{counts}{failed} of {len(sweep.points)} point{'s' * (len(sweep.points) != 1)}.")
    if outcome.results and outcome.ui_hint:
        print(f"Open the runs in the MLflow UI: {outcome.ui_hint}")
    sys.stdout.flush()
    print_failures(outcome)


def print_failures(outcome: Outcome) -> None:
    """Each cause once, after the points that it struck."""
    names: dict[str, list[str]] = {}
    for failure in outcome.failures:
        names.setdefault(failure.cause, []).append(point_name(failure.params, outcome.sweep.axes))
    for cause, struck in names.items():
        print(f"error: {'; '.join(struck)} failed: {cause}", file=sys.stderr)
