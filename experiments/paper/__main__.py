"""`python -m experiments.paper [scale=quick|full] [figures=[3,5]] [output_dir=DIR]`"""

import os
import signal
import sys

signal.signal(signal.SIGTERM, signal.default_int_handler)
for stream in (sys.stdout, sys.stderr):
    stream.reconfigure(errors="backslashreplace", line_buffering=True)  # type: ignore[union-attr]
try:
    # Imported here, so that Ctrl-C is already handled while it loads.
    from experiments.paper.command import run

    sys.exit(run(sys.argv[1:]))
except KeyboardInterrupt:
    print("\nInterrupted. Finished points are kept, and the same command resumes.", file=sys.stderr)
    os._exit(130)  # without waiting for threads in the middle of a long step
