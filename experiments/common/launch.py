"""Starting a script's process. This imports nothing slow."""

import os
import signal
import sys
from importlib import import_module


def launch(module: str) -> None:
    """Exit with the status of the module's `run(words)`."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace", line_buffering=True)  # type: ignore[union-attr]
    try:
        # Imported here, so that Ctrl-C is already handled while it loads.
        sys.exit(import_module(module).run(sys.argv[1:]))
    except KeyboardInterrupt:
        print("\nInterrupted. Finished points are kept, and the same command resumes.", file=sys.stderr)
        os._exit(130)  # without waiting for threads in the middle of a long step
