"""The command line: `python -m netgames.run [overrides]`, also installed as `netgames`."""

import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from netgames.errors import InputError
from netgames.study.interrupts import interruptible

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main() -> NoReturn:
    try:
        with interruptible():
            status = run(sys.argv[1:])
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        with suppress(OSError):
            print("Interrupted. Finished points are kept, and the same command resumes.", file=sys.stderr, flush=True)
        # An orderly exit would wait for threads that may be in the middle of a long step.
        os._exit(INTERRUPTED)
    sys.exit(status)


def run(argv: list[str]) -> int:
    """Carry out a command, and return its exit status."""
    # Imported here, so that Ctrl-C is already handled while they load.
    from netgames.report.tracking import redact
    from netgames.study import arguments
    from netgames.study.execute import execute
    from netgames.study.failures import explain
    from netgames.study.plan import plan
    from netgames.study.verdict import print_verdict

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
