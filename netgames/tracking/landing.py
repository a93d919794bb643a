"""Getting an output folder ready for the UI, and choosing the page that it opens on."""

from netgames.results.store import Store
from netgames.tracking.backlog import Claim
from netgames.tracking.destination import Destination
from netgames.tracking.links import VIEW_TAG, view, view_link


def queue_every_sweep(store: Store) -> None:
    """Make all stored sweeps the backlog of the folder's own database."""
    for sweep in store.sweeps():
        Claim.stake(Destination(store.root, None).folder, sweep).release()


def landing_link(store: Store, server: str) -> str:
    """The link to the runs table of the experiment last used. If a sweep came last, it shows that sweep."""
    from netgames.tracking.database import Database

    database = Database(Destination(store.root, None).embedded_database)
    latest = database.latest_run()
    if latest is None:
        return server
    experiment, key = latest
    database.tag_experiment(experiment, VIEW_TAG, view(store.load_sweep(key)))
    return view_link(server, experiment)
