from tests.e2e.conftest import own_folder, tracked, undrawn  # noqa: F401
