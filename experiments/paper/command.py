"""Running the presets with `ng.sweep`, and reporting on their results."""

import sys

import netgames as ng
from experiments.common.command import conclude, exit_status, folder_of, going_on_after, say
from experiments.paper.report import write_report
from experiments.paper.request import USAGE, Request, parse, settings


def run(words: list[str]) -> int:
    """Carry out a command, and return its exit status."""
    return exit_status(words, USAGE, lambda: _reproduce(parse(words)))


def _reproduce(request: Request) -> bool:
    results = {}
    for number, preset in enumerate(request.presets, 1):
        with going_on_after(f"sweep={preset}"):
            results[preset] = ng.sweep(settings(preset, request.scale) | request.options)
        print(f"Done with sweep={preset}, preset {number} of {len(request.presets)}.", file=sys.stderr)

    folder = folder_of(request.options, "paper")
    report = write_report(request, {name: result for name, result in results.items() if not result.failures}, folder)
    for judgement in report.judgements:
        say(f"{judgement.claim.number:>2}  {judgement.verdict:<6}  {judgement.claim.says}")
    return conclude(folder, report.left_out, results.values())
