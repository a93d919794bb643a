from pathlib import Path

import pytest

from tests.e2e.commands import status_of, write_files

REFUSALS = {
    "alhpa=0.1": "did you mean alpha?",
    "n=100": "did you mean topology.n?",
    "game=coordinaton": "did you mean coordination?",
    "alpha=nan": "alpha=nan is not a finite number",
    "q=0": "q=0 is out of range",
    "c=1 game=best_shot": "c=1 is out of range",
    "game=public_goods game.h=0": "game.h=0 is too small",
    "dynamics.epsilon=2": "dynamics.epsilon=2 is out of range",
    "topology.n=10.5": "topology.n=10.5 is not a whole number",
    "topology.n=9": "topology.m=9 is too large for n=9",
    "topology=sf topology.n=9": "topology.k_min=3 is not below √n",
    "topology=sf_correlated topology.beta=0.6": "topology.beta=0.6 cannot be realised",
    "-m alpha=0.1,-1,0.2": "alpha=-1 is out of range",
    "realizations=0": "realizations=0 is too small",
    "force=maybe": "force=maybe is not a yes or no",
    "game=best_shot alpha=0.1": "alpha=0.1 would be used by no point",
    "game=best_shot sweep=alpha": "sweep=alpha varies alpha, which would be used by no point",
    "alpha_over_alpha_c=1 alpha=0.1": "alpha=0.1 would be used by no point",
    "topology.gamma=3": "it applies to topology=sf",
    "dynamics=logit kicks=3": "does not apply to a noisy rule",
    "animate=true": "up to 2,000 players",
    "+extra=1": "nothing reads it",
    "game.alpha=0.2": "write alpha=0.2",
    "alpha=0.1,0.2": "add -m",
    "-m alpha=0.1, 0.2": "no space after a comma",
    "-m alpha=range(0,1,0)": "cannot be evaluated",
    "-m alpha=range(0,1e9,1)": "more than 100,000 values",
    "-m seed=range(1000) kicks=range(1000)": "has 1,000,000 points",
    "-m threads=1,2": "give it one value",
    "topology=file": "add topology.path=",
    "topology=file topology.path=absent.csv": "topology.path=absent.csv does not exist",
    "game=matrix start=bayes_nash": "has no τ for this game",
    "hydra.run.dir=elsewhere": "set output_dir instead",
    "hydra.job.chdir=true": "hydra.job.chdir is not supported",
    "hydra/launcher=submitit_slurm hydra.launcher.nodes=2": "several times",
    "--experimental-rerun config.pickle": "is not supported",
    "--alpha 0.1": "KEY=VALUE",
    "--config-dir absent": "is not a folder",
    "-m alpha=0.05:0.2:0.05": "-m 'alpha=range(0.05,0.2,0.05)'",
    "alpha=0.1:0.01:0.2": "range(0.1,0.2,0.01)",
    "-m alpha=linspace(0.05,0.2,4)": "range(START,STOP,STEP)",
    "-m alpha=np.linspace(0.05,0.2,4)": "range(START,STOP,STEP)",
    "alpha=[0.1,0.2]": "write -m alpha=0.1,0.2",
    "alpha=${calc:1+${rr}}": "alpha refers to rr, which is no key",
    "r=1 alpha=${r}": "write +r=1",
    "alpha=${calc:9**9**9}": "alpha cannot be computed: calc: 9**9**9 has no finite real value",
    "search.low=0.1": "it applies to sweep=transition",
    "sweep=transition alpha=0.1": "is what the search varies",
    "sweep=transition game=best_shot": "search.key=alpha has no effect on game=best_shot",
    "sweep=transition search.key=alhpa": "search.key=alhpa is not a key",
    "sweep=transition search.low=0.3": "search.high=0.2 is out of range",
    "sweep=transition search.budget=8": "search.budget=8 is too small",
    "update=async q=0.5": "does not apply to update=async",
    "dynamics=birth_death": "choose update=async",
    "window=10 max_rounds=5": "does not apply to a fixed window",
    "start.count=1 rho0=0.2": "rho0=0.2 would be used by no point",
    "start.count=51 topology.n=50": "start.count=51 is more than there are players",
    "topology=lattice topology.dim=1 topology.neighbourhood=moore": "needs two dimensions",
    "players=normal players.key=c start=bayes_nash": "has no meaning for unequal players",
    "players=normal": "add players.key=",
    "players=normal players.key=game.threshold": "is not a number that game=coordination or its rule has",
    "players=uniform players.key=c players.spread=-1": "players.spread=-1 is out of range",
    "+measures.m=absent.f": "put its file in the --config-dir folder",
    "tracking.uri=mlruns": "is not a tracking URI",
}


def refusal(line, capsys):
    before = set(Path().rglob("*"))
    assert status_of(line) == 2
    assert set(Path().rglob("*")) == before
    printed = capsys.readouterr()
    assert printed.out == ""
    message = printed.err.splitlines()[-1]
    assert message.startswith("error: ")
    return message


@pytest.mark.parametrize("line", REFUSALS)
def test_refused_in_a_line_with_nothing_written(line, capsys):
    assert REFUSALS[line] in refusal(line, capsys)


def test_a_size_that_cannot_fit_in_memory(capsys, monkeypatch):
    monkeypatch.setattr("netgames.study.resources.usable_memory", lambda: 8e9)
    assert "topology.n=100000000" in refusal("-m topology.n=1e3,1e8", capsys)


def test_an_output_dir_under_a_file(capsys):
    write_files({"taken": ""})
    assert "output_dir=taken/results cannot be written" in refusal("output_dir=taken/results", capsys)


def test_a_malformed_network_and_an_unknown_player(capsys):
    write_files({"empty.txt": "", "net.txt": "a b\nb c\nc d\n", "start.txt": "a\nzed\n"})
    assert "empty.txt" in refusal("-m topology=file topology.path=net.txt,empty.txt", capsys)
    assert "zed" in refusal("topology=file topology.path=net.txt start=file start.path=start.txt", capsys)


def test_a_hydra_setting_in_a_preset(capsys):
    write_files({"mine/sweep/moving.yaml": "# @package _global_\nhydra:\n  job:\n    chdir: true\n"})
    assert "hydra.job.chdir is not supported" in refusal("--config-dir mine sweep=moving", capsys)


@pytest.mark.parametrize("key", ["tracking.url", "+tracking.url", "trackinguri"])
def test_a_password_is_not_echoed(key, capsys):
    assert "hunter2" not in refusal(f"{key}=http://me:hunter2@127.0.0.1:1", capsys)
