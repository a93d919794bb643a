"""The command, installed outside the checkout. Its dependencies are this environment's."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from jupyter_client import KernelManager
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from tests.e2e.commands import ROOT, write_files
from tests.e2e.manual import commands_of, files_of, text_of

pytestmark = pytest.mark.slow
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def copy_of_the_project():
    project = Path("project").absolute()
    for folder in ("netgames", "conf"):
        shutil.copytree(ROOT / folder, project / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / file, project)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        subprocess.run([*git, *words], cwd=project, check=True)
    return project


@pytest.fixture
def wheel():
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", "dist", copy_of_the_project()], check=True)
    return next(Path("dist").glob("*.whl"))


def install(source, folder):
    target = Path(folder).absolute()
    subprocess.run([*PIP, "install", *OFFLINE, "--no-compile", "--target", target, source], check=True)
    return target


def installed_command(source, folder):
    target = install(source, folder)

    def netgames(line):
        command, environment = [target / "bin/netgames", *shlex.split(line)], os.environ | {"PYTHONPATH": str(target)}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert str(target / "netgames/conf") in netgames("--info searchpath")
    return netgames


def test_a_wheel_and_a_git_url_run_the_manuals_game(wheel):
    write_files(files_of("docs/how-to/own-game.md"))
    example, *_ = commands_of("docs/how-to/own-game.md")
    line = f"{example} realizations=2 theory.ame=false"
    assert "Computed 2, reused 0" in installed_command(wheel, "from_wheel")(line)
    assert "Computed 0, reused 2" in installed_command(f"git+{Path('project').absolute().as_uri()}", "from_git")(line)


def test_the_tutorial_in_a_jupyter_kernel(wheel, monkeypatch):
    """With an interrupt in the middle, which the kernel must outlive."""
    target = install(wheel, "from_wheel")
    monkeypatch.setenv("PYTHONPATH", str(target))
    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(Path("jupyter").absolute()))
    page = text_of("docs/tutorial.md")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    interrupted = """
import os, signal, threading
threading.Timer(2, os.kill, [os.getpid(), signal.SIGINT]).start()
ng.sweep(dynamics="logit", detect_plateau=False, max_rounds=1e12)
"""
    largest_error = "round(float(result.table['error/ame'].abs().max()), 2)"
    cells = [new_code_cell(block) for block in [*blocks, "result", largest_error, "ng.__file__"]]
    cells.insert(3, new_code_cell(interrupted, metadata={"tags": ["raises-exception"]}))
    kernel = KernelManager(transport="ipc", ip=str(Path("k").absolute()))
    NotebookClient(new_notebook(cells=cells), km=kernel, timeout=500).execute(cleanup_kc=True)

    assert cells[3].outputs[-1].ename == "KeyboardInterrupt"
    shown = [output.get("data", {}) for cell in cells for output in cell.outputs]
    assert any("image/png" in data for data in shown) and any("<table" in data.get("text/html", "") for data in shown)
    assert str(target) in shown[-1]["text/plain"] and Path("habit.pdf").exists() and not Path("outputs").exists()
    assert f"up to {shown[-2]['text/plain']} off" in page
    printed = "".join(output.text for cell in cells for output in cell.outputs if output.get("name") == "stdout")
    assert printed.split() == " ".join(re.findall(r"```text\n(.*?)```", page, re.DOTALL)).split()
