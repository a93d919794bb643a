import io
import re
import sys
import threading
from types import SimpleNamespace

import pytest
from numba.extending import overload

from netgames.compiled import compiled, is_compiling
from netgames.runner.console import Progress, progress
from tests.made_up import made_up_point

POINT = made_up_point()


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(progress, "REFRESH_SECONDS", 1000)
    return clock


@pytest.fixture
def logged(clock, capsys):
    def lines(seconds, total, growing=False):
        with Progress() as display:
            display.expect(total)
            for index, duration in enumerate(seconds):
                display.start_points({f"point {index}": 1})
                display.expect(1) if growing else None
                clock.now += duration
                display.finish_point(f"point {index}", POINT)
        return capsys.readouterr().err.splitlines()

    return lines


def test_a_log_gets_a_line_for_each_computed_point(clock, capsys):
    with Progress() as display:
        display.expect(3)
        display.finish_point("old", POINT, reused=True)
        display.start_points({"[red]small": 2})
        display.finish_point("[red]small", made_up_point(survivors=0, unconverged=1))
        display.start_points({"large": 2})
        display.finish_point("large", None)
    assert capsys.readouterr().err.splitlines() == [
        "1/3 points, 0/2 realizations  [red]small",
        "[2/3] [red]small  ρ∞ = 0.0000 ± 0.0000 (not converged)",
        "[3/3] large  failed",
    ]


def test_a_fixation_study_shows_its_probability(clock, capsys):
    point = made_up_point({"start.count": 1})
    point.metrics.update(fixation=0.125, fixation_low=0.1, fixation_high=0.15)
    with Progress() as display:
        display.expect(1)
        display.finish_point("mutant", point)
    assert capsys.readouterr().err == "[1/1] mutant  fixation 0.12500 (0.10000–0.15000)\n"


def test_a_log_is_told_once_that_kernels_compile(clock, capsys):
    def step():
        pass

    @overload(step)
    def while_compiling():
        display.refresh()
        display.refresh()
        return lambda: None

    with Progress() as display:
        display.expect(1)
        display.refresh()
        compiled()(eval("lambda: step()", {"step": step}))()  # without a file, it is never cached
    assert capsys.readouterr().err == "0/1 points, compiling kernels for their first use\n" and not is_compiling()


def test_the_time_left_waits_for_a_steady_pace_and_ignores_the_slow_first_point(logged):
    *early, last = logged([40, 2, 2, 2, 2], 15)
    assert last.endswith("about 20 s left") and not any("left" in line for line in early)


@pytest.mark.parametrize(
    ("seconds", "growing"), [([1, 1, 3, 9, 27], False), ([9, 0, 0, 9] * 2, False), ([2] * 8, True)]
)
def test_growing_points_bursts_and_searches_get_no_time_left(logged, seconds, growing):
    assert not any("left" in line for line in logged(seconds, 15, growing))


def test_points_that_finish_together_give_the_time_left(clock, capsys):
    with Progress() as display:
        display.expect(30)
        for vector in range(5):
            display.start_points(names := dict.fromkeys([f"{vector}.{lane}" for lane in range(4)], 2))
            clock.now += 8
            for name in names:
                display.finish_point(name, POINT)
    first, *_, last = capsys.readouterr().err.splitlines()
    assert first == "0/30 points, 0/8 realizations  0.0 and 3 more" and last.endswith("about 20 s left")


def test_a_large_grid_leaves_a_short_log(logged):
    lines = logged([0.5] * 441, 441)
    assert len(lines) == 8 and lines[1].startswith("[61/441]") and lines[1].endswith("about 3 min left")


def test_a_terminal_gets_a_status_that_fits_and_is_cleared(monkeypatch, clock):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr("os.environ", {"TERM": "xterm", "COLUMNS": "80"})
    stdout = sys.stdout
    with Progress() as display:
        display.expect(1)
        display.start_points({"[bold]long " * 40: 400})
        threads = [threading.Thread(target=display.finish_realizations, args=[2]) for _ in range(50)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        clock.now += 10
        display.refresh()
        display.note("[/a] note")
        assert sys.stdout is stdout and sys.stderr is terminal
    lines = re.split("[\r\n]", re.sub("\x1b\\[[0-9;?]*[a-zA-Z]", "", terminal.getvalue()))
    assert "[/a] note" in lines and max(map(len, lines)) < 80
    assert any("0/1 points, 100/400 realizations, 10 s so far  [bold]long" in line for line in lines)
    assert terminal.getvalue().endswith("\x1b[2K")


def test_a_closed_stream_ends_nothing(monkeypatch):
    monkeypatch.setattr("sys.stderr", stream := io.StringIO())
    with Progress() as display:
        display.note("seen")
        assert stream.getvalue() == "seen\n"
        stream.close()
        display.note("lost")
