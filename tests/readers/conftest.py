import pytest

from netgames.readers import read_file


@pytest.fixture
def save(tmp_path):
    def save(content, name="net.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    return lambda content, name="net.txt", **options: read_file(save(content, name), **options)
