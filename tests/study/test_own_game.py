import re
import uuid
from pathlib import Path

import pytest

from netgames.errors import InputError
from tests.e2e.commands import SMALL, key_of, outcome_of, planned, point_of, result_of, write_files
from tests.e2e.manual import commands_of, files_of

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]
MINE = "--config-dir mine game=own"


def write_game(payoff, header="", arguments=""):
    """Returns the module's name, which is new each time, since a process imports a name once."""
    name = f"game_{uuid.uuid4().hex}"
    source = f"{header}\nclass Own:\n  def __init__(self, **given): self.given = given\n"
    source += f"  def payoff(self, x, s, k): return {payoff}\n"
    write_files({f"mine/{name}.py": source, "mine/game/own.yaml": f"_target_: {name}.Own\n{arguments}"})
    return name


def test_the_manuals_examples():
    write_files(files_of("docs/how-to/own-game.md"))
    game, rule, all_four = commands_of("docs/how-to/own-game.md")
    low, high = (result.all_metrics for result in outcome_of(f"{game} realizations=3").results.values())
    assert low["rho_inf"] < 0.05 and high["rho_inf"] > 0.95
    hesitant = result_of(f"{rule} realizations=3")
    assert hesitant.params["dynamics.scale"] == 0.5
    assert all(abs(metrics["error/ame"]) < 0.02 for metrics in (low, high, hesitant.all_metrics))
    metrics = result_of(f"{all_four} realizations=3 theory.ame=false").metrics
    assert metrics["network/clustering"] > 0.5 and 0 < metrics["measure/hubs"] <= 1


def test_a_copy_of_a_built_in_game_gives_its_numbers():
    write_game("(self.given['alpha'] * s - self.given['c']) * x", arguments="alpha: ${alpha}\nc: ${c}\n")
    assert result_of(f"{MINE} {SMALL} alpha=0.13").metrics == result_of(f"{SMALL} alpha=0.13").metrics


def test_editing_the_game_or_what_it_imports_changes_the_key():
    """Within one process too, as in a notebook."""
    helper = f"helper_{uuid.uuid4().hex}"
    write_files({f"mine/{helper}/__init__.py": "from .costs import COST", f"mine/{helper}/costs.py": "COST = 1"})
    name = write_game("(s - COST) * x", header=f"import numpy\nfrom {helper} import COST")
    modules, keys = (name, helper, f"{helper}.costs"), [key_of(MINE)]
    assert set(point_of(MINE).game.sources) == set(modules)
    for path, old, new in [(f"mine/{helper}/costs.py", "1", "2"), (f"mine/{name}.py", "s - ", "s + ")]:
        Path(path).write_text(Path(path).read_text().replace(old, new))
        keys.append(key_of(MINE))
    assert len(set(keys)) == 3 and key_of(MINE) == keys[-1]
    assert point_of(MINE).game.made.payoff(1, 0, 0) == 2


def test_arguments_of_any_kind_are_stored_and_repeated():
    write_game("x * s", arguments="weights: [1, 2.5]\nlimits: {high: .inf}\nlabel: '007'\nunset: null\n")
    result = result_of(f"{MINE} {SMALL} game.weights=[3,4]")
    own = {key: value for key, value in result.params.items() if key.startswith("game.")}
    assert own == {"game.weights": "[3, 4]", "game.limits.high": "inf", "game.label": "007"}
    write_files({"saved/config.yaml": result.config})
    command = result.config.splitlines()[0].partition("netgames")[2].replace("THIS_FOLDER", "saved")
    again = point_of(command)
    assert (again.key, again.config) == (result.key, result.config)


@pytest.mark.parametrize(
    ("payoff", "header", "message"),
    [
        ("x * s / k", "", "returned NaN at x=0, s=0, k=0"),
        ("1.0", "", "returned shape ()"),
        ("x", "import absent_library", "No module named 'absent_library'"),
        ("x", "def (", "SyntaxError"),
    ],
)
def test_a_broken_game_is_refused(payoff, header, message):
    write_game(payoff, header)
    with pytest.raises(InputError, match=re.escape(message)):
        planned(MINE)


def test_a_payoff_is_not_tried_on_degrees_that_the_network_lacks():
    write_game("x * s / k")
    assert result_of(f"{MINE} {SMALL} topology=sf").converged


@pytest.mark.parametrize(
    ("files", "line", "message"),
    [
        ({"mine/game/coordination.yaml": "_target_: a.B"}, "", "hidden by the built-in game=coordination"),
        ({"mine/game/own.yaml": "_target_: absent.Game"}, "game=own", "put its file in the --config-dir folder"),
        ({"mine/game/own.yaml": "bonus: 1"}, "game=own", "has no _target_"),
        ({"mine/game/own.yaml": "a: [1"}, "game=own", "cannot be read"),
        ({"mine/topology/own.yaml": "kind: er\nn: 50\nmm: 3"}, "topology=own", "topology.mm is not a key"),
        (
            {"mine/dynamics/own.yaml": "_target_: erring.Rule", "mine/erring.py": "class Rule:\n  epsilon = 0.1"},
            "dynamics=own",
            "has an epsilon of its own",
        ),
    ],
)
def test_a_broken_option_is_refused(files, line, message):
    write_files(files)
    with pytest.raises(InputError, match=message):
        planned(f"--config-dir mine {line}")
