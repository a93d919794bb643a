import shutil

import pytest

from netgames.results.store import Store
from netgames.tracking.destination import database_uri
from netgames.tracking.schema import prepare
from tests.tracking.support import skip_drawing


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "mlflow.db"
    prepare(path)
    return path


@pytest.fixture
def store(tmp_path, empty_database):
    root = tmp_path / "outputs"
    root.mkdir()
    shutil.copy(empty_database, root)
    return Store(root)


@pytest.fixture
def no_plots(monkeypatch):
    skip_drawing(monkeypatch.setattr)


@pytest.fixture(params=["in SQL", "through the client"])
def uri(request, store):
    """The store's own database. With a query it is written as a server is, by MLflow's client."""
    return None if request.param == "in SQL" else database_uri(store.root / "mlflow.db") + "?timeout=30"
