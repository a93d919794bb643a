"""One command: its words, and what it says when it ends."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from typing import NoReturn

import netgames
from netgames.config.hydra_adapter import Composer, flags
from netgames.config.overrides import parse_override, with_text_quoted
from netgames.config.plan import Plan, plan
from netgames.errors import InputError
from netgames.runner.console import print_results
from netgames.runner.session import Outcome, execute
from netgames.tracking import redact

_FOLDERS = ("config_dir", "config_path", "config_name")


def carry_out(argv: list[str]) -> bool:
    """Whether all went well."""
    args = parse(argv)
    if args.help or args.hydra_help or args.cfg or args.info or args.shell_completion:
        args.overrides = [with_text_quoted(redact(word)) for word in args.overrides]
        _composer(args).show(args, _parser())
        return True
    outcome = execute(plan_of(args))
    _print_verdict(outcome)
    return outcome.ok


def parse(argv: list[str]) -> Namespace:
    """Hydra's flags are accepted anywhere among the overrides."""
    args = _parser().parse_intermixed_args(argv)
    if args.experimental_rerun:
        raise InputError("--experimental-rerun is not supported; repeat a point with --config-path ITS_FOLDER")
    if args.run and args.multirun:
        raise InputError("--run and --multirun contradict each other; give one")
    if (args.resolve and not (args.cfg or args.help)) or (args.package and not args.cfg):
        raise InputError("--resolve and --package only change what --cfg prints; add --cfg job")
    return args


def plan_of(args: Namespace) -> Plan:
    composer = _composer(args)
    overrides = [parse_override(word, composer) for word in args.overrides]
    folders = {f"--{name.replace('_', '-')}": getattr(args, name) for name in _FOLDERS}
    start = ["netgames", *(word for flag in folders.items() if flag[1] for word in flag), *["-m"] * args.multirun]
    return plan(overrides, composer, lambda words: shlex.join(start + words), multirun=args.multirun)


def _composer(args: Namespace) -> Composer:
    return Composer(*(getattr(args, name) for name in _FOLDERS))


def _parser() -> ArgumentParser:
    def refuse(message: str) -> NoReturn:
        raise InputError(f"{message}; write settings as KEY=VALUE, and see --help")

    parser = ArgumentParser("netgames", parents=[flags()], add_help=False, conflict_handler="resolve")
    parser.add_argument("--version", action="version", version=f"netgames {netgames.__version__}")
    parser.error = refuse  # type: ignore[method-assign]
    return parser


def _print_verdict(outcome: Outcome) -> None:
    study, total = outcome.study, len(outcome.study.points)
    if study.results and study.store:
        print_results(study.store, study.sweep, study.results)
    failed = f", failed {len(study.failures)}" if study.failures else ""
    counts = f"Computed {len(study.results) - study.reused}, reused {study.reused}{failed}"
    print(f"{counts} of {total} point{'s' * (total != 1)}.")
    if study.results and outcome.ui_hint:
        print(f"Open the runs in the MLflow UI: {outcome.ui_hint}")
    sys.stdout.flush()
    for complaint in outcome.complaints:
        print(redact(complaint), file=sys.stderr)
