from tests.tracking.conftest import empty_database, no_plots, store  # noqa: F401
