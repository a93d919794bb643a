"""python -m netgames.ui: the MLflow UI on an output folder."""

import os
import signal
import sys
import threading
import webbrowser
from dataclasses import dataclass
from pathlib import Path

from netgames.errors import InputError, ParameterError, check_integer
from netgames.interpreter import python_command
from netgames.results.store import Store
from netgames.tracking import Tracker, quiet_mlflow, redact
from netgames.tracking.destination import Destination
from netgames.tracking.failures import explain
from netgames.tracking.links import Ui, running_uis
from netgames.tracking.schema import is_missing, prepare
from netgames.ui.landing import landing_link, queue_every_sweep
from netgames.ui.server import Server, ServerFailure, choose_port, wait_until_ready

USAGE = """\
usage: python -m netgames.ui [output_dir=DIR] [port=N] [browser=false]

Logs any results that are not in MLflow yet, and serves the MLflow UI on 127.0.0.1 until Ctrl-C.
If it is running on this folder already, prints the link to the latest runs there.

  output_dir=outputs  the folder of results; it may have been moved or copied
  port=5000           the port to listen on; left out, the first free one from 5000
  browser=true        whether to open the link in a browser"""
ADVICE = "If the search box holds a filter, it selects the latest sweep; clear it to see every run."
UNTRIED = """\
netgames has not been tried with this MLflow, so it leaves the browser's settings to you.
To keep the columns and charts when you come back from a run, click "Override saved view" first.
If a run opens among the GenAI pages, click "Model training" there; the browser remembers it."""


@dataclass(frozen=True)
class Options:
    output_dir: Path
    port: int | None
    browser: bool


def parse(words: list[str]) -> Options:
    values = {"output_dir": "outputs", "port": "", "browser": "true"}
    for word in words:
        key, _, value = word.partition("=")
        if key not in values or not value:
            raise InputError(f"{redact(word)} is not understood; use output_dir=DIR, port=N or browser=false")
        values[key] = value
    port, browser = values["port"], values["browser"].lower()
    if browser not in ("true", "false"):
        raise ParameterError("browser", values["browser"], "is not a yes or no; choose true or false")
    return Options(
        Path(values["output_dir"]).expanduser(),
        check_integer("port", int(port) if port.isdecimal() else port, at_least=1, at_most=65535) if port else None,
        browser == "true",
    )


def serve(options: Options) -> None:
    store = Store(options.output_dir)
    database = Destination(store.root, None).embedded_database
    if is_missing(database) and not store.point_keys():
        run = python_command("-m", "netgames.run")
        problem = f"holds no results; run `{run}` first, or name another folder with output_dir=DIR"
        raise ParameterError("output_dir", options.output_dir, problem)
    for port, ui in ({} if is_missing(database) else running_uis(database)).items():
        if options.port in (None, port) and wait_until_ready(port, lambda: running_uis(database)):
            say("The MLflow UI is already running on this folder.")
            return show(up_to_date_link(store, ui), ui, options)
    port = choose_port(options.port)
    say("Starting the MLflow UI; this takes a few seconds.")
    if is_missing(database):
        say("Logging the stored results to a new mlflow.db.")
        queue_every_sweep(store)
    prepare(database)  # the server would make it itself, and in a way that Ctrl-C can break
    with Server(database, port) as server:
        link = up_to_date_link(store, server.ui)
        server.wait_until_ready()
        show(link, server.ui, options)
        say("Press Ctrl-C to stop.")
        return server.wait()


def up_to_date_link(store: Store, ui: Ui) -> str:
    for uri in {None, os.environ.get("MLFLOW_TRACKING_URI") or None}:
        Tracker(store, uri, "", lambda message: say(f"warning: {message}")).catch_up()
    return landing_link(store, ui)


def show(link: str, ui: Ui, options: Options) -> None:
    print(link, flush=True)
    say(ADVICE if ui.has_own_page else f"{ADVICE}\n{UNTRIED}")
    if options.browser and has_screen():
        # Some browsers do not return until they are closed.
        opener = threading.Thread(target=webbrowser.open, args=[link], daemon=True)
        opener.start()
        opener.join(3)


def has_screen() -> bool:
    """Without one, as on a cluster, Python would start a text browser in this terminal."""
    return sys.platform != "linux" or any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def main(words: list[str]) -> int:
    if {"-h", "--help"} & set(words):
        print(USAGE)
        return 0
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        options = parse(words)
        with quiet_mlflow(os.environ.get("MLFLOW_TRACKING_URI")):
            serve(options)
        return 0
    except KeyboardInterrupt:
        return 130
    except InputError as error:
        say(f"error: {error}")
        return 2
    except ServerFailure as error:
        say(f"error: {error}")
    except Exception as error:
        destination = Destination(options.output_dir, None)
        say(f"error: cannot open {destination.name}: {explain(error, destination)}")
    return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
