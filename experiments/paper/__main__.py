"""`python -m experiments.paper [scale=quick|full] [figures=[3,5]] [output_dir=DIR]`"""

import sys

from netgames.study.interrupts import exit_on_interrupt

with exit_on_interrupt():
    # Imported here, so that Ctrl-C is already handled while it loads.
    from experiments.paper.command import run

    sys.exit(run(sys.argv[1:]))
