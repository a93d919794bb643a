"""Stand-ins for commands, in processes of their own. They fork from one that has MLflow loaded, to start quickly."""

import itertools
import multiprocessing
import os
import signal

from sqlalchemy import Engine, event

from tests.tracking.support import log_cleanly, skip_drawing

PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload([__name__, "netgames.tracking.database", "netgames.report.artifacts"])


def start(*arguments, **options):
    process = PROCESSES.Process(target=_command, args=arguments, kwargs=options, daemon=True)
    process.start()
    return process


def exit_code(process):
    process.join(240)
    return process.exitcode


def _command(store, sweep, results, *, signal_at=None, signal_number=signal.SIGKILL):
    """Log a sweep, with a signal just before its `signal_at`-th write to the database."""
    writes = itertools.count(1)

    @event.listens_for(Engine, "before_cursor_execute")
    def interrupt(connection, cursor, statement, *_):
        if statement.lstrip().startswith(("INSERT", "UPDATE", "CREATE")) and next(writes) == signal_at:
            os.kill(os.getpid(), signal_number)

    skip_drawing()
    log_cleanly(store, sweep, results)
