"""The command, installed outside the checkout. Its dependencies are this environment's."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from tests.study.commands import ROOT, write_files
from tests.study.manual import commands_of, files_of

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


def installed_command(source, folder):
    target = Path(folder).absolute()
    subprocess.run([*PIP, "install", *OFFLINE, "--no-compile", "--target", target, source], check=True)

    def netgames(line):
        command, environment = [target / "bin/netgames", *shlex.split(line)], os.environ | {"PYTHONPATH": str(target)}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert str(target / "netgames/conf") in netgames("--info searchpath")
    return netgames


def test_a_wheel_and_a_git_url_run_the_manuals_game():
    project = copy_of_the_project()
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", "dist", project], check=True)
    write_files(files_of("docs/own-game.md"))
    example, _ = commands_of("docs/own-game.md")
    line = f"{example} realizations=2 theory.ame=false"
    assert "Computed 2, reused 0" in installed_command(*Path("dist").glob("*.whl"), "from_wheel")(line)
    assert "Computed 0, reused 2" in installed_command(f"git+{project.as_uri()}", "from_git")(line)
