"""Getting an output folder ready for the UI, and choosing the page that it opens on."""

from netgames.results.store import Store
from netgames.tracking.backlog import Claim
from netgames.tracking.content import KEY
from netgames.tracking.database import Database
from netgames.tracking.destination import Destination
from netgames.tracking.links import runs_link, views
from netgames.tracking.tracker import connect


def queue_every_sweep(store: Store) -> None:
    """Make all stored sweeps the backlog of the folder's own database."""
    for sweep in store.sweeps():
        Claim.stake(Destination(store.root, None).folder, sweep).release()


def landing_link(store: Store, server: str) -> str:
    """The link to the runs table of the experiment last used. If a sweep came last, it shows that sweep."""
    destination = Destination(store.root, None)
    if (latest := Database(destination.embedded_database).latest(KEY)) is None:
        return server
    experiment, key = latest
    sweep, backend = store.load_sweep(key), connect(destination, "")
    with backend.turn():
        backend.tag_experiment(experiment, views(sweep))  # the first release made none
    return runs_link(server, experiment, sweep)
