"""The command line: `python -m netgames.run [overrides]`, also installed as `netgames`."""

import sys
from typing import NoReturn

from netgames.cli.interrupts import exit_on_interrupt
from netgames.errors import InputError

DONE, FAILED, BAD_INPUT = 0, 1, 2


def main() -> NoReturn:
    with exit_on_interrupt():
        sys.exit(run(sys.argv[1:]))


def run(argv: list[str]) -> int:
    """Carry out a command, and return its exit status."""
    # Imported here, so that Ctrl-C is already handled while they load.
    from netgames.cli.command import carry_out
    from netgames.study.failures import Failure
    from netgames.tracking import redact

    try:
        return DONE if carry_out(argv) else FAILED
    except (InputError, OSError) as error:
        failure = Failure.of(error)
        print(redact(f"{failure.trace}\nerror: {failure.cause}".lstrip()), file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED


if __name__ == "__main__":
    main()
