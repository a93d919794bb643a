"""Paired axes, ramps, figures and the action of a search, as they are planned."""

import pytest

from netgames.errors import InputError
from tests.e2e.commands import planned, points_of

RPS = "game=rock_paper_scissors"


def values_of(line, *keys):
    return [tuple(point.params.get(key) for key in keys) for point in points_of(line)]


def test_paired_axes_move_together_and_the_others_form_a_grid():
    line = "-m alpha=0.1,0.2 seed=1,2 dynamics=br,pi 'paired=[dynamics,alpha]'"
    expected = [(0.1, 1, "br"), (0.1, 2, "br"), (0.2, 1, "pi"), (0.2, 2, "pi")]
    assert values_of(line, "alpha", "seed", "dynamics") == expected


def test_a_ramp_takes_its_paired_axis_along_and_may_repeat_a_value():
    line = "-m alpha=0.1,0.2,0.1 c=0.3,0.4,0.3 seed=1,1,2 'paired=[alpha,c]' ramp.key=c"
    assert values_of(line, "seed", "alpha", "c") == [
        (s, *at) for s in (1, 2) for at in [(0.1, 0.3), (0.2, 0.4), (0.1, 0.3)]
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-m alpha=0.1,0.2 c=0.3,0.4,0.5 'paired=[alpha,c]'", "equal length, but alpha has 2 and c has 3"),
        ("-m alpha=0.1,0.2 c=0.3,0.4 'paired=[alpah,c]'", r"did you mean alpha\?"),
        ("-m alpha=0.1,0.2 paired=alpha", "two or more axes"),
        ("-m alpha=0.1,0.2 c=0.3,0.4 paired=alpha,c", r"'paired=\[alpha,c\]'"),
        ("figure.y=wellfare", "figure.y=wellfare is no metric .* welfare"),
        ("figure.y=efficiency", "needs equilibria=true"),
        ("figure.y=rho_inf_minority", "needs a minority"),
        ("figure.y=measure/mine", "is no metric"),
        (f"{RPS} figure.y=rho_inf", "is no metric"),
        (f"{RPS} figure.y=rock", "share/rock"),
        ("-m alpha=0.1,0.2 figure.y=alpha_t", "another swept number"),
        ("figure.format=svg", "choose png or pdf"),
        ("figure=pdf", "replaces a whole section"),
        (f"{RPS} sweep=transition search.key=game.loss", "no cooperation .* search.action=rock or paper or scissors"),
        (f"{RPS} sweep=transition search.key=game.loss search.action=lizard", "choose from rock, paper, scissors"),
        ("sweep=transition search.action=defect", "leave it out"),
        ("-m topology.n=100,200 ramp.key=topology.n", "changes the network"),
        ("-m rho0=0.1,0.2 ramp.key=rho0", "changes the start"),
        ("-m alpha=0.1,0.2 ramp.key=alpha start=best start.count=3", "chooses seeds for one game"),
        ("-m dynamics=pi,logit dynamics.temperature=1,2 ramp.key=dynamics.temperature", "not apply to every option"),
        ("sweep=transition figure.y=binder", "cannot be drawn for a search"),
        ("-m c=0.1,0.2 ramp.key=alpha", "is not an axis"),
        ("ramp.back=true", "add ramp.key"),
        ("sample_every=2 window=10", "add a measure"),
        ("game=normal_form 'game.payoffs=[[1,0],[1]]'", r"game\.payoffs"),
        ("game=normal_form 'game.payoffs=[[1,0,2],[1,0,2]]'", r"game\.payoffs"),
        ("game=normal_form 'game.payoffs=[[1,0],[0,1]]' 'game.actions=[a,a]'", "repeats a"),
        ("game=group_goods 'game.actions=[defect,reward]'", r"game\.actions"),
        ("game=conventions game.count=17", r"game\.count=17"),
        (f"{RPS} 'start.shares=[0.5,0.4,0.4]'", r"start\.shares"),
        (f"{RPS} rho0=0.3", "for two actions"),
        (f"{RPS} dynamics=reinforcement", "two actions"),
        (f"{RPS} equilibria=true", "two actions"),
        ("game=group_goods dynamics=pi", r"dynamics\.phi"),
        ("minority=birth_death update=async", "(?i)birth.?death"),
        ("minority=pi minority.share=2", r"minority\.share=2"),
        ("minority=fermi minority.temperature=-1", r"minority\.temperature=-1"),
        ("minority.share=0.2", "there is no minority"),
        ("dynamics=q_learning dynamics.discount=2", r"dynamics\.discount=2"),
        ("game=best_shot start=best start.count=2", "complements"),
        ("start=best", r"start\.count and start\.reach"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(line, message):
    with pytest.raises(InputError, match=message):
        planned(line)
