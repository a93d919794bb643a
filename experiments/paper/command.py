"""Running the presets with `ng.sweep`, and reporting on their results."""

import sys
from pathlib import Path

import netgames as ng
from experiments.paper.points import plain
from experiments.paper.report import write_report
from experiments.paper.request import USAGE, Request, parse, settings

DONE, FAILED, BAD_INPUT = 0, 1, 2


def run(words: list[str]) -> int:
    """Carry out a command, and return its exit status."""
    if {"-h", "--help"} & set(words):
        _say(USAGE)
        return DONE
    try:
        return DONE if _reproduce(parse(words)) else FAILED
    except (ng.InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, ng.InputError) else FAILED


def _reproduce(request: Request) -> bool:
    results = {}
    for number, preset in enumerate(request.presets, 1):
        try:
            results[preset] = ng.sweep(settings(preset, request.scale) | request.options)
        except (ng.InputError, OSError):
            raise
        except Exception as error:  # all of its points failed, and the other presets may not
            print(f"error: sweep={preset}: {type(error).__name__}: {error}", file=sys.stderr)
        print(f"Done with sweep={preset}, preset {number} of {len(request.presets)}.", file=sys.stderr)

    folder = Path(request.options["output_dir"]).expanduser().absolute() / "paper"
    report = write_report(request, {name: result for name, result in results.items() if not result.failures}, folder)
    for judgement in report.judgements:
        _say(f"{judgement.claim.number:>2}  {judgement.verdict:<6}  {judgement.claim.says}")
    if report.left_out:
        print(f"error: left out, since points failed: {', '.join(report.left_out)}", file=sys.stderr)
    _say(f"Figures and evidence: {folder / 'index.html'}")
    if hint := next((result.ui_hint for result in results.values() if result.ui_hint), None):
        _say(f"Open the runs in the MLflow UI: {hint}")
    return not report.left_out and all(result.ok for result in results.values())


def _say(text: str) -> None:
    print(text if "utf" in sys.stdout.encoding.lower() else plain(text))
