"""Stand-ins for commands, in processes of their own. They fork from one that has netgames loaded, to start quickly."""

import itertools
import multiprocessing
import os
import signal
import sqlite3

from netgames.tracking import schema
from tests.tracking.support import log_cleanly, skip_drawing

PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload([__name__])


def start(*arguments, **options):
    process = PROCESSES.Process(target=_command, args=arguments, kwargs=options, daemon=True)
    process.start()
    return process


def exit_code(process):
    process.join(240)
    return process.exitcode


def _command(store, sweep, results, *, signal_at=None, templates=schema.TEMPLATES):
    """Log a sweep, and be killed at the `signal_at`-th start or end of a transaction."""
    edges = itertools.count(1)

    def interrupt(statement):
        if statement.startswith(("BEGIN", "COMMIT")) and next(edges) == signal_at:
            os.kill(os.getpid(), signal.SIGKILL)

    def connect(*arguments, connect=sqlite3.connect, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(interrupt)
        return connection

    sqlite3.connect, schema.TEMPLATES = connect, templates
    skip_drawing()
    log_cleanly(store, sweep, results)
