"""The manual's examples run, and its links lead somewhere."""

import re
from pathlib import Path

import pandas as pd
import pytest

from tests.e2e.commands import ROOT, status_of, write_files
from tests.e2e.manual import commands_of, files_of, python_of, text_of

PAGES = ["README.md", *(path.relative_to(ROOT).as_posix() for path in sorted((ROOT / "docs").rglob("*.md")))]


@pytest.mark.slow
def test_own_network(tracked, capsys):
    page = "docs/how-to/own-network.md"
    write_files(files_of(page))
    plain, committed = commands_of(page)
    assert status_of(f"{plain} output_dir=plain") == 0
    assert re.search("^Read .*", text_of(page), re.MULTILINE)[0] in capsys.readouterr().err
    assert status_of(committed) == 0
    (table,) = Path("outputs").glob("points/*/players.csv")
    cooperation = pd.read_csv(table, index_col="name")["cooperation"]
    assert cooperation.to_dict() == {"Ann": 1, "Bo": 1, "Carla": 1, "Dev": 0, "Emil": 0}
    names = {}
    exec(python_of(page), names)
    assert len({"Ann", "Bo"} & set(names["cooperators"])) == 1


@pytest.mark.slow
def test_weights(tracked):
    page = "docs/how-to/weights.md"
    write_files(files_of(page))
    (command,) = commands_of(page)
    for folder, weights, joined in (("a", "hours", ["Ann", "Bo", "Carla"]), ("b", "false", ["Ann"])):
        assert status_of(f"{command.replace('=hours', f'={weights}')} plots=false output_dir={folder}") == 0
        (table,) = Path(folder).glob("points/*/players.csv")
        cooperation = pd.read_csv(table, index_col="name")["cooperation"]
        assert cooperation[cooperation > 0].to_dict() == dict.fromkeys(joined, 1)
    names = {}
    exec(python_of(page), names)
    assert names["joined"] == ["Ann", "Bo", "Carla"]


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/reference/python.md",
        "docs/reference/networks.md",
        "docs/reference/simulate.md",
    ],
)
@pytest.mark.slow
def test_python_examples(page):
    names = {}
    exec(python_of(page), names)
    assert "ng" in names


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    assert [page for page in PAGES[1:] if f"({page})" not in text_of("README.md")] == []
