import sys
from types import SimpleNamespace

import psutil
import pytest

from netgames.interpreter import python_command, shell_command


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
    assert python_command("-m", "a b") == "python -m 'a b'"


@pytest.mark.parametrize(
    ("parents", "expected"),
    [
        (["python.exe", "cmd.exe", "pwsh.exe"], r'''"C:\my env\python" -m a=\\lab\x "Zoë's $5"^%"\\" "a,""b"""'''),
        (["explorer.exe"], r'''"C:\my env\python" -m a=\\lab\x "Zoë's $5"^%"\\" "a,""b"""'''),
        (["PowerShell.EXE"], r"""& 'C:\my env\python' -m a=\\lab\x 'Zoë''s $5%\' 'a,"b"'"""),
        (["bash.exe"], r"""'C:\my env\python' -m 'a=\\lab\x' 'Zoë'"'"'s $5%\' 'a,"b"'"""),
    ],
)
def test_on_windows_words_are_quoted_for_the_nearest_shell(monkeypatch, parents, expected):
    processes = [SimpleNamespace(name=lambda name=name: name) for name in parents]
    with monkeypatch.context() as patch:
        patch.setattr(psutil.Process, "parents", lambda _: processes)
        patch.setattr(sys, "platform", "win32")
        line = shell_command([r"C:\my env\python", "-m", r"a=\\lab\x", "Zoë's $5%\\", 'a,"b"'])
    assert line == expected
