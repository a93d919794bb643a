"""Running the rows that a command asks for."""

import sys
import textwrap
from typing import Any

import netgames as ng
from experiments.classics import coordination, cycles, dilemmas, fixation, groups, learning
from experiments.classics.report import write_report
from experiments.classics.row import Row
from experiments.common.command import END_OF_USAGE, conclude, exit_status, folder_of, going_on_after, read_words, say

_FUNCTIONS = [dilemmas.nowak_may, dilemmas.huberman_glance, dilemmas.szabo_toke, dilemmas.hauert_szabo]
_FUNCTIONS += [dilemmas.santos_pacheco, dilemmas.roca, fixation.ohtsuki, fixation.allen, fixation.lieberman]
_FUNCTIONS += [coordination.watts, coordination.onsager, coordination.potts, groups.szolnoki]
_FUNCTIONS += [groups.szabo_hauert, groups.helbing, cycles.kerr, learning.ezaki]
ROWS = {row.name: row for row in map(Row, _FUNCTIONS)}
# The rows draw their own pictures, and none uses the master equations.
SPARED: dict[str, Any] = {"plots": False, "theory.ame": False}
USAGE = f"""\
Usage: python -m experiments.classics [scale=quick|full] [rows=[watts,onsager]] [output_dir=DIR]

Reproduces the field's classic results and judges each, in DIR/classics. Run it again to resume.

  scale       quick (the default), or full: larger networks, longer runs and more realizations
  rows        {textwrap.fill(f"any of {', '.join(ROWS)}; the default is all", 100, subsequent_indent=" " * 14)}
{END_OF_USAGE}"""


def run(words: list[str]) -> int:
    """Carry out a command, and return its exit status. A verdict has no bearing on it."""
    return exit_status(words, USAGE, lambda: _reproduce(words))


def _reproduce(words: list[str]) -> bool:
    advice = "copy a row's function from experiments/classics and change it"
    scale, names, options = read_words(words, "rows", list(ROWS), "[watts,onsager]", advice)
    folder = folder_of(options, "classics")

    def sweep(keys: dict[str, Any], **more: Any) -> ng.SweepResult:
        return ng.sweep(keys | more | SPARED | options)

    outcomes = {}
    for number, name in enumerate(names, 1):
        with going_on_after(name):
            outcomes[name] = ROWS[name].reproduce(sweep, scale == "full", folder)
        print(f"Done with {name}, row {number} of {len(names)}.", file=sys.stderr)

    left_out = [name for name in names if name not in outcomes]
    write_report(scale, list(outcomes.values()), left_out, folder)
    for outcome in outcomes.values():
        say(f"{outcome.verdict:<6}  {outcome.row.source}")
        for check in outcome.checks:
            mark = "" if check.met else "NOT MET: "
            say(f"          {mark}{check.quantity}: {check.measured}; published: {check.published}")
    return conclude(folder, left_out, (result for outcome in outcomes.values() for result in outcome.results))
