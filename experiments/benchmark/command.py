"""From the benchmark's arguments to its printed figures."""

import argparse
import os
import platform
import subprocess
import sys
from itertools import groupby
from pathlib import Path

from experiments.benchmark import analysis, commands, kernels, standard, sweeps, theory, weights
from experiments.benchmark.processes import extract, scratch
from experiments.benchmark.rows import Options, Row, Skipped, matching

ROWS = [row for module in (kernels, standard, weights, sweeps, theory, analysis, commands) for row in module.ROWS]
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}


def run(words: list[str]) -> int:
    """Carry out a command, and return its exit status."""
    parser = _parser()
    arguments = parser.parse_intermixed_args(words)
    for name in arguments.names:
        if not matching(ROWS, name):
            parser.error(f"{name} names no part and no row; --list shows them")
    if arguments.repeats < 1:
        parser.error(f"--repeats {arguments.repeats} is too few; choose at least 1")
    if arguments.networks and not arguments.networks.is_dir():
        parser.error(f"--networks {arguments.networks} is not a folder")
    if arguments.avx2:
        if platform.machine() not in ("x86_64", "AMD64"):
            parser.error(f"--avx2 needs an x86 processor, and this one is {platform.machine()}")
        # numba reads these as it is imported.
        command = [sys.executable, "-m", "experiments.benchmark", *(word for word in words if word != "--avx2")]
        return subprocess.run(command, env=os.environ | AVX2).returncode

    chosen = {row.name: row for name in arguments.names for row in matching(ROWS, name)}
    if arguments.list:
        for heading, rows in groupby(chosen.values() or ROWS, lambda row: row.heading):
            print(heading, *(f"  {row.name}" for row in rows), "", sep="\n")
        return 0
    with scratch() as folder:
        against = extract(arguments.against, folder) if arguments.against else None
        if arguments.against and not against:
            parser.error(f"--against {arguments.against} is not a commit of this clone; `git log` lists them")
        options = Options(arguments.repeats, against, arguments.networks)
        return _measure(list(chosen.values()) or [row for row in ROWS if row.part != "paper"], options)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m experiments.benchmark",
        description="Times netgames beside plain loops and any installed peers. Run it on an idle machine.",
        epilog=f"The parts are {', '.join(dict.fromkeys(row.part for row in ROWS))}.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="a PART or PART/ROW, with * for anything; by default all but paper")
    add("--list", action="store_true", help="describe the rows, and run none")
    add("--repeats", type=int, default=3, help="turns for each contender (default 3)")
    add("--against", metavar="COMMIT", help="also time this commit, in the part `sweeps` and in whole commands")
    add("--networks", type=Path, metavar="DIR", help="the folder of the real networks for `equilibria` and `seeds`")
    add("--avx2", action="store_true", help="compile netgames and the numba loops for a processor without AVX-512")
    return parser


def _measure(chosen: list[Row], options: Options) -> int:
    target = os.environ.get("NUMBA_CPU_NAME", "this processor")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, compiled for {target}")
    print(f"Medians of {options.repeats} turns, with the least and the most in brackets.")
    width, status = max(len(row.case_name) for row in chosen), 0
    for heading, rows in groupby(chosen, lambda row: row.heading):
        print(f"\n{heading}", flush=True)
        for row in rows:
            try:
                for line in row.measure(row.case, options):
                    print(f"  {row.case_name:<{width}}  {line}", flush=True)
            except Skipped as reason:
                print(f"  {row.case_name:<{width}}  skipped: {reason}", flush=True)
            except Exception as error:  # the other rows may not share it
                print(f"error: {row.name}: {type(error).__name__}: {error}", file=sys.stderr)
                status = 1
    return status
