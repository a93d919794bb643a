"""Why logging failed, in a line that a user can act on."""

import errno
import re
import sqlite3
from collections.abc import Iterator
from urllib.parse import urlsplit

from netgames.interpreter import python_command
from netgames.tracking.destination import Destination
from netgames.tracking.passwords import redact
from netgames.tracking.schema import mismatch


def explain(error: BaseException, destination: Destination) -> str:
    causes = list(_causes(error))
    codes = {getattr(cause, "errno", None) for cause in causes}
    # The low byte of an extended SQLite code is its primary code.
    sqlite_codes = {getattr(cause, "sqlite_errorcode", 0) & 0xFF for cause in causes}
    if codes & {errno.ENOSPC, errno.EDQUOT, errno.EFBIG} or sqlite3.SQLITE_FULL in sqlite_codes:
        return "the disk is full; free some space"
    if sqlite3.SQLITE_IOERR in sqlite_codes:
        return "the disk refused a write; check that it is not full or over quota"
    if sqlite_codes & {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB}:
        ui = python_command("-m", "netgames.ui", f"output_dir={destination.root}")
        return (
            "the database is damaged; delete it, or move it away if it holds notes of yours, "
            f"and `{ui}` makes it again from the results"
        )
    if "Invalid Host header" in str(error):
        host = urlsplit(destination.name).netloc
        return f"the server does not accept the name {host}; start it with `--allowed-hosts {host}`"
    found = re.search(r"out-of-date database schema \(found version (\w+)", str(error))
    if found and not destination.is_server and (problem := mismatch(found[1], destination.name)):
        return problem
    if getattr(error, "error_code", None) in ("UNAUTHENTICATED", "CUSTOMER_UNAUTHORIZED", "PERMISSION_DENIED"):
        return "the server refused the login; check the user name, the password and their rights"
    if any(isinstance(cause, ConnectionRefusedError) for cause in causes):
        return "nothing is listening there"
    if destination.is_server and any(isinstance(cause, TimeoutError) for cause in causes):
        return "the server does not answer (MLFLOW_HTTP_REQUEST_TIMEOUT sets the seconds to wait)"
    if any(isinstance(cause, ConnectionError) for cause in causes):
        return "the connection was lost"
    return " ".join(redact(str(error) or type(error).__name__).split())[:400].rstrip(".")


def is_outage(error: BaseException) -> bool:
    """Whether the destination as a whole failed, as opposed to refusing one run."""
    return any(isinstance(cause, OSError | sqlite3.Error) for cause in _causes(error))


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
