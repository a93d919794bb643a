import pytest

from experiments.paper.claims import CLAIMS
from tests.made_up import made_up_point
from tests.paper.made_up_cases import SF, curve, point, result_of, results_for

BY_NUMBER = {claim.number: claim for claim in CLAIMS}


def test_there_are_twenty():
    assert [claim.number for claim in CLAIMS] == list(range(1, 21))


@pytest.mark.parametrize("number", BY_NUMBER)
@pytest.mark.parametrize(("agrees", "verdict"), [(True, "holds"), (False, "fails")])
def test_every_part_follows_the_results(number, agrees, verdict):
    judgement = BY_NUMBER[number].judge(results_for(BY_NUMBER[number], agrees))
    assert judgement.parts
    assert judgement.verdict == verdict, judgement.evidence
    assert "nan" not in judgement.evidence


def test_one_part_of_two_is_partly():
    falling = result_of(point(1 / m, {"topology.m": m}, nash=False) for m in (3, 9))
    judgement = BY_NUMBER[3].judge({"fig3": falling})
    assert judgement.verdict == "partly"
    assert judgement.lines[0] == "Not met: 0 of 40 realizations reach Nash."


def test_a_curve_without_a_transition_is_not_continuous_and_has_no_threshold():
    flat = result_of(each for n in (10**3, 10**4) for each in curve(1, SF | {"topology.n": n}))
    for number in (12, 13):
        judgement = BY_NUMBER[number].judge({"fig5b": flat, "fig5d": flat})
        assert judgement.verdict == "fails"
        assert "no transition" in judgement.evidence


def test_thin_evidence_carries_a_caution():
    points = result_of(
        made_up_point(SF | {"alpha": alpha, "realizations": 10}, unconverged=1) for alpha in (0.05, 0.15)
    )
    caution = BY_NUMBER[12].judge({"fig5b": points}).lines[-1]
    for doubt in ("up to n = 10³", "only 10 realizations", "2 of 2 points did not converge"):
        assert doubt in caution
