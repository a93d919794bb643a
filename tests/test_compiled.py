import subprocess
import sys
from typing import NamedTuple

import pytest
from numba import config

from netgames.compiled import compiled

pytestmark = pytest.mark.slow


class Pair(NamedTuple):
    first: float
    second: float


class Swapped(NamedTuple):
    """Laid out as `Pair` is, so that the code for one would run on the other without an error."""

    second: float
    first: float


def first_of(pair):
    return pair.first


def in_a_new_process():
    """What a fresh dispatcher returns for both classes, and how many of its kernels came from the cache."""
    function = compiled()(first_of)
    return function(Pair(1.0, 2.0)), function(Swapped(1.0, 2.0)), function.stats.cache_hits.total()


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))
    assert in_a_new_process() == (1, 2, 0)
    return [path for path in tmp_path.rglob("*") if path.is_file()]


def test_signatures_share_no_file_and_one_never_gets_the_others_code(files):
    one, other = files
    assert in_a_new_process() == (1, 2, 2)
    contents = one.read_bytes(), other.read_bytes()
    other.write_bytes(contents[0])
    one.write_bytes(contents[1])
    assert [in_a_new_process() for _ in range(2)] == [(1, 2, 0), (1, 2, 2)]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda whole: whole[:500], lambda whole: whole[:2000] + b"\xff" * 8 + whole[2008:]]
)
def test_a_damaged_file_is_written_again(files, damage):
    files[0].write_bytes(damage(files[0].read_bytes()))
    assert [in_a_new_process() for _ in range(2)] == [(1, 2, 1), (1, 2, 2)]


def test_code_is_compiled_where_no_cache_can_be_written(tmp_path):
    """Files stand where numba's folders would be, which stops even root."""
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").touch()
    (tmp_path / "script.py").write_text(
        "from netgames.compiled import compiled\n@compiled()\ndef twice(x):\n    return 2 * x\n"
        "print(twice(21), twice.stats.cache_path)\n"
    )
    home = str(tmp_path / "home")
    environment = {"HOME": home, "XDG_CACHE_HOME": home, "PYTHONPATH": ":".join(sys.path)}
    done = subprocess.run([sys.executable, tmp_path / "script.py"], env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["42", "None"], done.stderr
