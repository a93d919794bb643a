"""Links to a command's runs in the MLflow UI, and finding a UI that is running."""

from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import psutil

from netgames.results.records import Sweep
from netgames.tracking.destination import database_uri
from netgames.tracking.views import view_key

HOST = "127.0.0.1"
OWN_SERVER = "netgames.ui.app"  # the module that serves MLflow's pages together with ours


class Ui(NamedTuple):
    address: str
    has_own_page: bool = False

    @classmethod
    def local(cls, module: str, port: int) -> "Ui":
        return cls(f"http://{HOST}:{port}", module == OWN_SERVER)

    def link(self, experiment: str, sweep: Sweep | None) -> str:
        if self.has_own_page:
            return f"{self.address}/netgames/{experiment}/{view_key(sweep)}"
        # Without the workflow type, the UI opens on a page for tracing language models.
        query = {"workflowType": "machine_learning", "compareRunsMode": "CHART", "viewStateShareKey": view_key(sweep)}
        return f"{self.address}/#/experiments/{experiment}/runs?{urlencode(query)}"


def running_uis(database: Path) -> dict[int, Ui]:
    """By port, the servers that `netgames.ui` started on this database. Unlike a note on disk, this is never stale."""
    found = {}
    for process in psutil.process_iter(["cmdline"]):
        match process.info["cmdline"]:
            case [_, "-m", module, "server", "--backend-store-uri", uri, "--host", _, "--port", port, *_]:
                if uri == database_uri(database) and port.isdecimal():
                    found[int(port)] = Ui.local(module, int(port))
    return found
