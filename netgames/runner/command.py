"""One command: its words, and what it says when it ends."""

import sys

from netgames.config.flags import parse
from netgames.config.plan import plan
from netgames.config.show import show
from netgames.config.words import request_of
from netgames.runner.console import print_results
from netgames.runner.session import Outcome, execute
from netgames.tracking import redact


def carry_out(argv: list[str]) -> bool:
    """Whether all went well."""
    args = parse(argv)
    if show(args):
        return True
    outcome = execute(plan(request_of(args)))
    _print_verdict(outcome)
    return outcome.ok


def _print_verdict(outcome: Outcome) -> None:
    study, total = outcome.study, len(outcome.study.points)
    if study.store:
        print_results(study.store, study.sweep, study.results)
    failed = f", failed {len(study.failures)}" if study.failures else ""
    counts = f"Computed {len(study.results) - study.reused}, reused {study.reused}{failed}"
    print(f"{counts} of {total} point{'s' * (total != 1)}.")
    if study.results and outcome.ui_hint:
        print(f"Open the runs in the MLflow UI: {outcome.ui_hint}")
    sys.stdout.flush()
    for complaint in outcome.complaints:
        print(redact(complaint), file=sys.stderr)
