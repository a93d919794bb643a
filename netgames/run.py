"""The command line: `python -m netgames.run [overrides]`, also installed as `netgames`."""

import sys
from typing import NoReturn

from netgames.errors import InputError
from netgames.study.interrupts import exit_on_interrupt

DONE, FAILED, BAD_INPUT = 0, 1, 2


def main() -> NoReturn:
    with exit_on_interrupt():
        sys.exit(run(sys.argv[1:]))


def run(argv: list[str]) -> int:
    """Carry out a command, and return its exit status."""
    # Imported here, so that Ctrl-C is already handled while they load.
    from netgames.study import arguments
    from netgames.study.execute import execute
    from netgames.study.failures import explain
    from netgames.study.plan import plan
    from netgames.study.verdict import print_verdict
    from netgames.tracking import redact

    try:
        args = arguments.parse(argv)
        if arguments.asks_for_information(args):
            arguments.show_information(args)
            return DONE
        folders = {name: getattr(args, name) for name in ("config_dir", "config_path", "config_name")}
        (outcome,) = execute([plan(args.overrides, multirun=args.multirun, **folders)])
        print_verdict(outcome)
    except (InputError, OSError) as error:
        print(f"error: {redact(explain(error))}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    return DONE if outcome.ok else FAILED


if __name__ == "__main__":
    main()
