"""The command line: `python -m netgames.run [overrides]`, also installed as `netgames`."""

import gc
import sys
from typing import NoReturn

from netgames.errors import InputError
from netgames.runner.interrupts import exit_on_interrupt

DONE, FAILED, BAD_INPUT = 0, 1, 2


def main() -> NoReturn:
    # Most objects belong to the libraries and never die. Searching them for garbage, while they load and again at
    # the exit, would take a tenth of a short command.
    gc.set_threshold(*gc.get_threshold()[:2], 100)
    with exit_on_interrupt():
        status = run(sys.argv[1:])
        gc.freeze()
        sys.exit(status)


def run(argv: list[str]) -> int:
    """Carry out a command, and return its exit status."""
    # Imported here, so that Ctrl-C is already handled while they load.
    from netgames.runner.command import carry_out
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
