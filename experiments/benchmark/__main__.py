"""`python -m experiments.benchmark [NAME ...]`"""

import sys

from experiments.benchmark.command import run

sys.exit(run(sys.argv[1:]))
