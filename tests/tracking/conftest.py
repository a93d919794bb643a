import shutil

import pytest

from netgames.results.store import Store
from netgames.tracking.destination import Destination
from netgames.tracking.tracker import connect
from tests.tracking.support import skip_drawing


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    """Made once, since MLflow's migrations take seconds."""
    destination = Destination(tmp_path_factory.mktemp("template"), None)
    connect(destination)
    return destination.database


@pytest.fixture
def store(tmp_path, empty_database):
    root = tmp_path / "outputs"
    root.mkdir()
    shutil.copy(empty_database, root)
    return Store(root)


@pytest.fixture
def no_plots(monkeypatch):
    skip_drawing(monkeypatch.setattr)
