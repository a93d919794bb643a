"""The name, note and tags that a command gives its runs."""

from dataclasses import replace

import pytest

from netgames.errors import ParameterError
from netgames.tracking import check_tags
from netgames.tracking.backlog import Claim
from tests.made_up import made_up_point, made_up_sweep, sweep_of
from tests.tracking.support import Seen, log_cleanly

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_plots")]

NOTE = "mlflow.note.content"


def test_they_apply_on_a_rerun_and_stay_when_left_out(store, uri):
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=3)
    named = replace(sweep, run_name="Figure 2", note="It's *the* one.", tags={"paper": "x' OR '1", "a b/c.d": "1"})
    for each in (sweep, named, sweep):
        log_cleanly(store, each, results, uri=uri)
    seen = Seen(store)
    seen.assert_whole(sweep, results)
    (parent,) = seen.parents()
    assert (parent.info.run_name, parent.data.tags[NOTE]) == ("Figure 2", "It's *the* one.")
    assert {run.info.run_name.partition(":")[0] for run in seen.points()} == {"alpha=0.06", "alpha=0.14"}
    assert all(named.tags.items() <= run.data.tags.items() for run in seen.runs())


def test_repeating_a_command_undoes_no_edit(store, uri):
    sweep, results = sweep_of([made_up_point(rounds=3)], [])
    seen = Seen(store)

    def shown_after(name, note):
        log_cleanly(store, replace(sweep, run_name=name, note=note), results, uri=uri)
        (run,) = seen.runs()
        return run.info.run_name, run.data.tags[NOTE]

    assert shown_after("a", "first") == ("a", "first")
    assert shown_after("b", "second") == ("b", "second")
    run_id = seen.runs()[0].info.run_id
    seen.client.update_run(run_id, name="edited")
    seen.client.set_tag(run_id, NOTE, "second\n\nSeen twice.")
    assert shown_after("b", "second") == ("edited", "second\n\nSeen twice.")
    assert shown_after("c", "third") == ("c", "third\n\nSeen twice.")


def test_those_of_a_command_that_could_not_log_are_not_lost(store):
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=3)
    Claim.stake(
        store.root / "tracking" / "embedded", replace(sweep, run_name="mine", tags={"a": "1", "b": "1"})
    ).release()
    log_cleanly(store, replace(sweep, tags={"b": "2"}), results)
    seen = Seen(store)
    assert seen.parents()[0].info.run_name == "mine"
    assert len(seen.runs("tags.a = '1' and tags.b = '2'")) == 3


@pytest.mark.parametrize(
    "name",
    ["", "a=b", "a\n", "../a", "a//b", "/a", "x" * 251, 3, "mlflow.runName", "netgames.key", f"sweep_{'0' * 16}"],
)
def test_an_illegal_or_reserved_tag_is_refused(name):
    with pytest.raises(ParameterError, match=r"^tracking\.tags\."):
        check_tags({"fine": "1", name: "1"})


def test_a_tag_is_not_cut_short():
    check_tags({"sweep_name": "x" * 8000, "Zoë 2/a.b-c": 1})
    with pytest.raises(ParameterError, match="too long"):
        check_tags({"a": "x" * 8001})
