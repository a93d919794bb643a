"""Commands that the user is told to type, spelled for their Python and their shell."""

import re
import shlex
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_WINDOWS_SHELLS = {"cmd": "cmd", "powershell": "powershell", "pwsh": "powershell", "bash": "posix", "sh": "posix"}
_PLAIN_ON_WINDOWS = re.compile(r"-[\w-]*|\w[\w./\\:=+-]*|\.[\w./\\-]*")


def shell_command(words: Iterable[str]) -> str:
    """The line that gives a program these words in the shell in use: a POSIX one, cmd or PowerShell."""
    shell = _shell()
    if shell == "posix":
        return shlex.join(words)
    quote = _for_cmd if shell == "cmd" else _for_powershell
    line = " ".join(word if _PLAIN_ON_WINDOWS.fullmatch(word) else quote(word) for word in words)
    return f"& {line}" if line.startswith("'") else line  # or PowerShell takes a quoted program for a string


def python_command(*arguments: str) -> str:
    """`scripts/run` activates no environment, so there a bare `python` would not find netgames."""
    python, on_path = Path(sys.executable), shutil.which("python")
    # Links are not followed: every environment's python leads to the same program.
    if on_path and Path(on_path).parent == python.parent:
        python = Path("python")
    elif python.parent.parent.is_relative_to(Path.cwd()):
        python = python.relative_to(Path.cwd())
    return shell_command([str(python), *arguments])


def _shell() -> str:
    if sys.platform != "win32":
        return "posix"
    import psutil

    with suppress(psutil.Error):
        for parent in psutil.Process().parents():
            if shell := _WINDOWS_SHELLS.get(parent.name().lower().removesuffix(".exe")):
                return shell
    return "cmd"


def _for_cmd(word: str) -> str:
    """A % must stand outside the quotes to be escaped, and backslashes are doubled only before a quote."""
    parts = [re.sub(r'(\\+)(?="|\Z)', r"\1\1", part).replace('"', '""') for part in word.split("%")]
    return "^%".join(f'"{part}"' for part in parts)


def _for_powershell(word: str) -> str:
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
