import sys

import pytest


@pytest.fixture(autouse=True)
def _no_open_figures():
    """Once anything has imported pyplot, it keeps every figure, and warns at the twentieth."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
