"""Getting an output folder ready for the UI, and choosing the page that it opens on."""

from netgames.results.store import Store
from netgames.tracking.backlog import Claim
from netgames.tracking.database import Database
from netgames.tracking.destination import Destination
from netgames.tracking.links import Ui
from netgames.tracking.tracker import connect
from netgames.tracking.views import VIEW, view_key, views


def queue_every_sweep(store: Store) -> None:
    """Make all stored sweeps the backlog of the folder's own database."""
    for sweep in store.sweeps():
        Claim.stake(Destination(store.root, None).folder, sweep).release()


def landing_link(store: Store, ui: Ui) -> str:
    """The link to the runs of the experiment last used. If a sweep came last, it shows that sweep."""
    destination = Destination(store.root, None)
    database = Database(destination.embedded_database)
    if (latest := database.latest()) is None:
        return ui.address
    experiment, key = latest
    sweep = store.load_sweep(key)
    # It has no view if an earlier release logged it, or if no point has finished yet.
    if not database.has_experiment_tag(experiment, VIEW + view_key(sweep)):
        backend = connect(destination, "")
        with backend.turn():
            backend.tag_experiment(experiment, views(sweep, []))
    return ui.link(experiment, sweep)
