import sys

from netgames.interpreter import python_command


def test_the_command_reaches_this_environment(tmp_path, monkeypatch):
    python = tmp_path / "my env/bin/python"
    python.parent.mkdir(parents=True)
    python.touch(mode=0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setenv("PATH", "")
    assert python_command() == f"'{python}'"
    monkeypatch.chdir(tmp_path)
    assert python_command() == "'my env/bin/python'"
    monkeypatch.setenv("PATH", str(python.parent))
    assert python_command() == "python"
