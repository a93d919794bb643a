"""`python -m experiments.benchmark [PART ...] [--repeats N]`"""

import argparse
import os
import platform
import sys

from experiments.benchmark import commands, kernels, networks, release, standard, theory, weights
from experiments.benchmark.timing import Disagreement, Figure

PARTS = {
    "best-response": kernels.best_response,
    "imitation": kernels.imitation,
    "noise": kernels.noise,
    "standard-rules": standard.standard_rules,
    "own-rule": standard.own_rule,
    "fixation": standard.fixation,
    "weights": weights.weights,
    "threads": commands.threads,
    "networks": networks.networks,
    "theory": theory.solvers,
    "grid": release.grid,
    "large": release.large,
    "files": release.files,
    "compiling": release.compiling,
    "scaling": release.scaling,
    "start": commands.start,
    "memory": commands.memory,
    "growth": kernels.growth,
    "paper": release.paper,
}


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m experiments.benchmark",
        description="Times netgames beside a plain loop and any installed peers. Run it on an idle machine.",
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all but paper")
    parser.add_argument("--repeats", type=int, default=3, help="turns for each contender (default 3)")
    arguments = parser.parse_args()
    if unknown := [part for part in arguments.parts if part not in PARTS]:
        parser.error(f"{unknown[0]} is not a part; choose from {', '.join(PARTS)}")
    if arguments.repeats < 1:
        parser.error(f"--repeats {arguments.repeats} is too few; choose at least 1")

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"Medians of {arguments.repeats} turns, with the least and the most in brackets.")
    missed = 0
    for name in arguments.parts or [part for part in PARTS if part != "paper"]:
        print(f"\n{name}: {PARTS[name].__doc__}", flush=True)
        try:
            for line in PARTS[name](arguments.repeats):
                print(line if isinstance(line, Figure) else f"  {line}", flush=True)
                missed += isinstance(line, Figure) and not line.met
        except Disagreement as disagreement:
            print(f"error: the contenders disagree: {disagreement}", file=sys.stderr)
            return 1
    print(f"\nTargets missed: {missed}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
