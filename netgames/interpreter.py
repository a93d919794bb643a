"""How to name this Python in a command that the user is told to type."""

import shlex
import shutil
import sys
from pathlib import Path


def python_command() -> str:
    """`scripts/run` activates no environment, so there a bare `python` would not find netgames."""
    own, on_path = Path(sys.executable), shutil.which("python")
    # Links are not followed: every environment's python leads to the same program.
    if on_path and Path(on_path).parent == own.parent:
        return "python"
    is_below = own.parent.parent.is_relative_to(Path.cwd())
    return shlex.quote(str(own.relative_to(Path.cwd()) if is_below else own))
