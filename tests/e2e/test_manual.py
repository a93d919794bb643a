"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netgames as ng
from tests.e2e.commands import ROOT, status_of, write_files
from tests.e2e.manual import command_lines_of, commands_of, files_of, python_of, text_of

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


@pytest.mark.slow
def test_a_fourth_action():
    names = {}
    exec(python_of("docs/how-to/own-game.md"), names)
    without, *with_gifts = names["result"].table["rho_inf"]
    assert without < 0.01 < min(with_gifts)
    x, s, size = np.arange(4), np.tile([[1], [1], [1], [2]], 4), np.full(4, 5)
    by_hand = [2.8 - 0.2 / 4, 1.8 + 2 / 4, 1.8 + (2 - 0.3) / 4, 1.8 + (1 - 3 / 5) / 4]
    assert names["Rewards"](gift=1).group_payoff(x, s, size) == pytest.approx(by_hand)


@pytest.mark.slow
def test_own_rule():
    names = {}
    exec(python_of("docs/how-to/own-rule.md"), names)
    fixed, _, quick = names["result"].table["rho_inf"]
    assert fixed == pytest.approx(ng.sweep(names["keys"], dynamics="aspiration", realizations=5).table["rho_inf"][0])
    assert quick < fixed - 0.1


def shrunk(words):
    """The same command on a tiny network, with at most two values on each axis."""
    small = {"topology.n": 36, "realizations": 2, "burn_in": 5, "window": 5}
    given = dict(word.split("=", 1) for word in words if "=" in word)
    keys = {key: small.get(key, value) for key, value in given.items()} | {"theory.ame": "false"}
    keys |= {"realizations": 2} | ({} if "topology.path" in keys else {"topology.n": 36})
    for key, value in given.items():
        if "," in value and "[" not in value:
            keys[key] = ",".join(value.removeprefix("range(").split(",")[:2])
    return shlex.join([word for word in words if "=" not in word] + [f"{key}={value}" for key, value in keys.items()])


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        words
        for page in ("README.md", "docs/evidence/paper.md")
        for words in command_lines_of(page)
        if words != ["--help"]
    ],
    ids=lambda words: " ".join(words[:2]),
)
def test_commands(words, undrawn):
    write_files({"friends.csv": "Ann,Bo\nBo,Carla\n"})
    assert status_of(shrunk(words)) == 0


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


@pytest.mark.slow
@pytest.mark.parametrize("page", ["docs/how-to/figures.md", "docs/evidence/classics.md"])
def test_larger_python_examples(page, monkeypatch):
    """With two realizations, and without the master equations."""
    sweep = ng.sweep
    monkeypatch.setattr(ng, "sweep", lambda keys, **more: sweep(keys | more | {"realizations": 2, "theory.ame": False}))
    names = {"ng": ng}
    exec(python_of(page).replace("nowak_may(plt.figure())", "nowak_may(plt.figure(), ng.sweep)"), names)
    assert set(names["result"].table["realizations"]) == {2}
    names["plt"].close("all")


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
