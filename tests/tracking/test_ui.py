import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest

import netgames
from netgames.results.store import Store
from netgames.tracking import Tracker
from netgames.tracking.landing import landing_link, queue_every_sweep
from netgames.ui import __main__ as ui
from tests.made_up import made_up_sweep
from tests.tracking.support import Seen, free_port, log_cleanly

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture
def refusal(capsys, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*words):
        assert ui.main([str(word) for word in words]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return run


def test_an_empty_or_missing_folder(tmp_path, refusal):
    assert "holds no results" in refusal(f"output_dir={tmp_path}")
    assert "holds no results" in refusal(f"output_dir={tmp_path / 'missing'}")
    assert not any(tmp_path.iterdir())


def test_a_busy_port(store, refusal):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert f"port={port} is in use" in refusal(f"output_dir={store.root}", f"port={port}")


@pytest.mark.parametrize("word", ["port=http", "port=70000", "port=0", "browser=maybe", "outputs", "prot=1"])
def test_bad_words(word, refusal):
    assert refusal(word).startswith(f"error: {word} ")


def test_a_deleted_database_is_filled_again_from_the_stored_results(store, empty_database, tmp_path, no_plots):
    sweep, results = made_up_sweep(rounds=5)
    log_cleanly(store, sweep, results)
    store = Store(store.root.rename(tmp_path / "again"))
    shutil.copy(empty_database, store.root)
    assert landing_link(store, "http://here") == "http://here"
    queue_every_sweep(store)
    Tracker(store, None, "", pytest.fail).catch_up()
    Seen(store).assert_whole(sweep, results)


def test_the_printed_link_leads_to_the_runs_and_plot_of_a_moved_folder(store, tmp_path, capsys, monkeypatch):
    """The sweep's command died before its last result arrived, so the UI has that to log."""
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]})
    first, last = results.values()
    log_cleanly(store, sweep, {first.key: first}, status="KILLED")
    store.save(last)
    moved = Store(store.root.rename(tmp_path / "from a cluster"))
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    environment = os.environ | {"PYTHONPATH": str(Path(netgames.__file__).parents[1])}
    environment.pop("MLFLOW_TRACKING_URI", None)
    command = [sys.executable, "-m", "netgames.ui", f"output_dir={moved.root}", f"port={port}", "browser=false"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            link = process.stdout.readline().strip()
            assert link.startswith(f"{address}/#/experiments/")
            children = psutil.Process(process.pid).children(recursive=True)
            seen = Seen(moved)
            seen.assert_whole(sweep, results)
            (early,) = seen.runs("params.alpha = '0.06'")
            artifact = f"{address}/get-artifact?run_uuid={early.info.run_id}&path=config.yaml"
            assert build_opener(ProxyHandler({})).open(artifact).read().decode() == first.config

            later = made_up_sweep({"topology": ["er", "sf"], "alpha": [0.05, 0.15]}, {"seed": 1})
            later_link = log_cleanly(moved, *later).ui_hint()
            assert later_link == link.replace(sweep.key, later[0].key)
            monkeypatch.setattr(signal, "signal", lambda *_: None)
            for words in ([], [f"port={port}"]):
                assert ui.main([f"output_dir={moved.root}", "browser=false", *words]) == 0
                assert capsys.readouterr().out == f"{later_link}\n"
            if CHROMIUM:
                browse(link, later_link, address)
        finally:
            process.terminate()
    assert process.returncode == 130
    assert children
    assert psutil.wait_procs(children, timeout=5)[1] == []
    assert list(tmp_path.iterdir()) == [moved.root]
    assert "-m netgames.ui" in Tracker(moved, None, "netgames", pytest.fail).ui_hint()
    if not CHROMIUM:
        pytest.skip("all but the browser was tested: there is no chromium on PATH")


def browse(link, later_link, address):
    """Open, chart, a run, back, compare, with the clicks that the manual gives."""
    from playwright.sync_api import expect, sync_playwright

    with sync_playwright() as playwright:
        # No name resolves, and only requests to our own server are let through.
        flags = [*FLAGS, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=flags).new_page(
            viewport={"width": 1600, "height": 900}
        )
        page.set_default_timeout(120_000)
        page.route(lambda url: not url.startswith(f"{address}/"), lambda route: route.abort())
        expect.set_options(timeout=120_000)
        titles = page.get_by_test_id("experiment-view-compare-runs-card").get_by_role("heading")

        def run(name):
            return page.get_by_role("link", name=name, exact=True)

        def see_picture(name):
            page.get_by_text(name, exact=True).first.click()
            page.wait_for_function("[...document.images].some(i => i.src.startsWith('blob:') && i.naturalWidth > 500)")

        def see_columns():
            for name in ("topology", "alpha", "rho_inf", "survival"):
                page.get_by_role("columnheader").get_by_text(name, exact=True).wait_for()
            assert page.locator('.ag-header-cell[col-id*="Run Name"]').bounding_box()["width"] == 300

        def see_charts():
            for place, title in enumerate(["alpha vs. rho_inf", "rho", "u", "rho_k"]):
                expect(titles.nth(place)).to_have_text(title)

        page.goto(link)
        run("alpha=0.06").wait_for()
        page.locator('[data-component-id="mlflow.assistant.chat_panel.close"]').click()
        page.goto(later_link)  # in the tab that is open, which has not heard of this sweep
        page.get_by_text("4 matching runs").wait_for()
        see_columns()
        page.get_by_role("button", name="Override saved view").click()
        page.locator("label:has(input[value=CHART])").click()
        see_charts()

        run("sf alpha=0.15").click()
        page.get_by_role("link", name="of topology, alpha").click()
        page.get_by_role("heading", name="of topology, alpha").wait_for()
        page.get_by_role("tab", name="Artifacts").click()
        see_picture("sweep.png")
        page.evaluate("history.go(-3)")
        see_charts()

        run("er alpha=0.05").click()
        page.get_by_role("tab", name="Artifacts").wait_for()
        page.get_by_role("button", name="Model training").click()
        see_columns()
        page.get_by_role("checkbox", name="Select all runs").click()
        page.get_by_role("button", name="Compare").click()
        page.set_viewport_size({"width": 3000, "height": 900})  # as by zooming out, to make room for the list of files
        see_picture("summary.png")
        expect(page.get_by_role("link", name="Model registry")).to_be_visible()  # not the GenAI menu
