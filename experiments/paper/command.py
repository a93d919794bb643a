"""From a command's words to its figures, verdicts and exit status."""

from experiments.common.command import conclude, exit_status, folder_of, say
from experiments.paper.report import write_report
from experiments.paper.request import USAGE, Request, parse, settings
from experiments.paper.sweeps import run_sweeps

_LONGEST = "fig5b"  # it goes first, so that the others fill its pauses


def run(words: list[str]) -> int:
    """Carry out a command, and return its exit status."""
    return exit_status(words, USAGE, lambda: _reproduce(parse(words)))


def _reproduce(request: Request) -> bool:
    presets = sorted(request.presets, key=lambda preset: preset != _LONGEST)
    sweeps = {preset: settings(preset, request.scale) | request.options for preset in presets}
    results = run_sweeps(sweeps, in_two_processes=request.options.get("threads") is None)

    folder = folder_of(request.options, "paper")
    report = write_report(request, {name: result for name, result in results.items() if not result.failures}, folder)
    for judgement in report.judgements:
        say(f"{judgement.claim.number:>2}  {judgement.verdict:<6}  {judgement.claim.says}")
    return conclude(folder, report.left_out, results.values())
