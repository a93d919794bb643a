"""constraints.txt holds a tested version of every dependency. `scripts/lock` renews it."""

import re
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
LINES = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]


def declared():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    project = settings["project"]
    groups = [settings["build-system"]["requires"], project["dependencies"], *project["optional-dependencies"].values()]
    return [each for group in groups for each in map(Requirement, group) if each.name != project["name"]]


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize(
    ("system", "machine"), [("linux", "x86_64"), ("darwin", "x86_64"), ("darwin", "arm64"), ("win32", "AMD64")]
)
def test_every_dependency_has_one_version_within_its_range(python, system, machine):
    environment = {"python_version": python, "python_full_version": f"{python}.0"}
    environment |= {"sys_platform": system, "platform_machine": machine}

    def applying(requirements):
        return [each for each in requirements if not each.marker or each.marker.evaluate(environment)]

    pins = [(canonicalize_name(pin.name), str(pin.specifier)[2:]) for pin in applying(map(Requirement, LINES))]
    for wanted in applying(declared()):
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        assert len(versions) == 1 and wanted.specifier.contains(versions[0], prereleases=True), (
            f"{wanted} has {versions}; run scripts/lock"
        )


def test_it_names_no_registry_and_no_path():
    assert "/" not in (ROOT / "constraints.txt").read_text().replace("scripts/lock", "")
    assert [line for line in LINES if not re.fullmatch(r"[a-z0-9][\w.-]*==[\w.]+( ; .+)?", line)] == []
