"""Running the presets through the ordinary runner, and reporting on their results."""

import sys

from experiments.paper import scales
from experiments.paper.points import Points
from experiments.paper.report import write_report
from experiments.paper.request import USAGE, Request, parse
from netgames.errors import InputError
from netgames.report.text import printable
from netgames.run import BAD_INPUT, DONE, FAILED
from netgames.study.execute import execute
from netgames.study.failures import explain
from netgames.study.plan import plan
from netgames.study.verdict import print_failures
from netgames.tracking import redact


def run(words: list[str]) -> int:
    """Carry out a command, and return its exit status."""
    if {"-h", "--help"} & set(words):
        _say(USAGE)
        return DONE
    try:
        return DONE if _reproduce(parse(words)) else FAILED
    except (InputError, OSError) as error:
        print(f"error: {redact(explain(error))}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED


def _reproduce(request: Request) -> bool:
    plans = []
    for preset in request.presets:
        plans.append(plan(scales.overrides(preset, request.scale) + request.runner_words, multirun=True))
        if len(plans) == 1:  # the settings have passed, and the other presets take a while
            print(f"scale={request.scale}: checking {', '.join(request.presets)}", file=sys.stderr, flush=True)
    outcomes = dict(zip(request.presets, execute(plans), strict=True))
    for outcome in outcomes.values():
        print_failures(outcome)
    results = {preset: Points(each.results.values()) for preset, each in outcomes.items() if not each.failures}

    folder = plans[0].options.output_dir / "paper"
    report = write_report(request, results, folder)
    for judgement in report.judgements:
        _say(f"{judgement.claim.number:>2}  {judgement.verdict:<6}  {judgement.claim.says}")
    if report.left_out:
        print(f"error: left out, since points failed: {', '.join(report.left_out)}", file=sys.stderr)
    _say(f"Figures and evidence: {folder / 'index.html'}")
    if hint := next((outcome.ui_hint for outcome in outcomes.values() if outcome.ui_hint), None):
        _say(f"Open the runs in the MLflow UI: {hint}")
    return all(outcome.ok for outcome in outcomes.values())


def _say(text: str) -> None:
    for line in text.splitlines():
        print(printable(line, sys.stdout))
