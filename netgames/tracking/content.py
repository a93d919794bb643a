"""What a run should show: its params, tags, metrics and files."""

import getpass
import math
import posixpath
import re
import zlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from netgames.results.curves import sweep_metrics
from netgames.results.params import shared_params
from netgames.results.records import PointResult, Sweep
from netgames.tracking.backend import LONGEST_NAME, LONGEST_PARAM, LONGEST_TAG, NAME, NOTE, USER, Entry, Measurement
from netgames.tracking.names import sweep_name
from netgames.tracking.passwords import redact

KIND = "netgames.kind"
KEY = "netgames.key"
STAMP = "netgames.stamp"  # of the stored result that the run shows
# Before a tag: what a command last set it to, to tell that from an edit. The UI hides tags that begin with mlflow.
GIVEN = "mlflow.netgames.given."
# Views sort by these: when a command last asked for this sweep or single run, and a run's place in the sweep KEY.
ASKED_AT, PLACE = "mlflow.netgames.asked_at", "mlflow.netgames.place."

# Series are most of the cost of logging, so a sweep of more points than this shows fewer rounds of each.
_LARGE_SWEEP = 200


@dataclass(frozen=True)
class Content:
    tags: dict[str, str]  # set when the run is made or renewed
    params: dict[str, str]
    measurements: list[Measurement] = field(default_factory=list)  # each series by rising step
    files: Sequence[Path] = ()
    withdrawn: frozenset[str] = frozenset()  # params that it must not have
    seconds: float = 0.0  # of computing, which is the run's duration


def point_content(sweep: Sweep, result: PointResult, name: str, files: Sequence[Path]) -> Content:
    versions = result.versions | {"theory": result.theory.version}
    tags = {f"netgames.version.{part}": str(version) for part, version in versions.items()}
    if result.theory.notes:
        tags["netgames.theory_notes"] = " ".join(result.theory.notes)
    if result.theory.taus:
        tags["netgames.galeotti_taus"] = ", ".join(map(str, result.theory.taus))
    tags |= _origin(sweep) | {NAME: name, KIND: "point", KEY: result.key, STAMP: result.stamp}
    rounds, measurements = result.trajectory["round"], _scalars(result.all_metrics)
    shown = thinned(rounds, 100 if len(sweep.points) <= _LARGE_SWEEP else 20)
    for column, values in result.trajectory.items():
        if column not in ("round", "rho_sem", "u_sem"):
            measurements += _series(series_name(column), rounds[shown], values[shown])
    if "rho" in result.rho_k:
        measurements += _series("rho_k", result.rho_k["k"], result.rho_k["rho"])
    params = as_text(sweep.points[result.key], LONGEST_PARAM)
    return Content(as_text(tags), params, measurements, files, seconds=result.seconds or 0.0)


def sweep_content(sweep: Sweep, results: Mapping[str, PointResult], files: Sequence[Path]) -> Content:
    tags = _origin(sweep) | {NAME: sweep_name(sweep), KIND: "sweep", KEY: sweep.key}
    shared = as_text(shared_params(sweep), LONGEST_PARAM)
    every = frozenset(map(legal_name, {name for params in sweep.points.values() for name in params}))
    measurements = _scalars(sweep_metrics(sweep, dict(results))) if results else []
    seconds = sum(result.seconds or 0.0 for result in results.values())
    return Content(as_text(tags), shared, measurements, files, every.difference(shared), seconds)


def series_name(column: str) -> str:
    """A column such as share/rock is also a metric, and MLflow would show the series' last value in its place."""
    return column if column in ("rho", "u") else legal_name(f"by_round/{column}")


def sweep_note(sweep: Sweep, experiment: str, run: Entry, files: Collection[str]) -> dict[str, str]:
    """Tags that link to a sweep's plots and table from the first page of its run, unless a user has written there."""
    search = f"search the runs for `{sweep_filter(sweep)}`"
    if NOTE in run.tags and (run.tags[NOTE] != run.tags.get(GIVEN + NOTE) or search not in run.tags[NOTE]):
        return {}
    links = " · ".join(f"[{name}](#/experiments/{experiment}/runs/{run.id}/artifacts/{name})" for name in files)
    note = f"{links}\n\nTo list this sweep with all its points, {search}".strip()
    return {NOTE: note, GIVEN + NOTE: note}


def labels(sweep: Sweep, place: int) -> dict[str, str]:
    """The tags of all its runs. A run has one parent but may be in many sweeps, so each sweep has tags of its own."""
    membership = {f"sweep_{sweep.key}": "yes", PLACE + sweep.key: f"{place:07}"}
    return as_text(sweep.tags) | (membership if sweep.axes else {})


def sweep_filter(sweep: Sweep) -> str:
    """What to type in the UI's search box to see the sweep's own run and every point's."""
    return f"tags.sweep_{sweep.key} = 'yes'"


def heading(sweep: Sweep, shown: Mapping[str, str]) -> dict[str, str]:
    """The command's time, name and note, as tags. Repeating it does not undo what was edited in the UI since."""
    tags = {ASKED_AT: f"{sweep.time:014.3f}"}
    for tag, text in as_text({NAME: sweep.run_name or "", NOTE: sweep.note or ""}).items():
        if text and text != (given := shown.get(GIVEN + tag)):
            # What the user wrote in the UI stays below a new note.
            edits = f"{shown.get(NOTE, '')}\n".removeprefix(f"{given}\n").strip() if tag == NOTE else ""
            tags |= {tag: text if edits in text else f"{text}\n\n{edits}", GIVEN + tag: text}
    return as_text(tags)


def as_text(values: Mapping[str, object], longest: int = LONGEST_TAG) -> dict[str, str]:
    """Params or tags, spelled as on the command line and as MLflow takes them."""
    texts = {}
    for name, value in values.items():
        text = str(value).lower() if isinstance(value, bool) else str(value).encode(errors="backslashreplace").decode()
        texts[legal_name(name)] = text[: LONGEST_NAME if name == NAME else longest]
    return texts


def legal_name(name: str) -> str:
    """One name that MLflow refuses would keep the whole run out. A checksum keeps the mended ones apart."""
    if re.fullmatch(r"(?!\.|/)[\w./ -]+", name) and posixpath.normpath(name) == name and len(name) <= LONGEST_NAME:
        return name
    return re.sub(r"[^\w -]", "_", name)[: LONGEST_NAME - 9] + f"_{zlib.crc32(ascii(name).encode()):08x}"


def thinned(rounds: np.ndarray, count: int) -> np.ndarray:
    """The positions of at most `count` rounds: the early ones, the last, and evenly spaced ones between."""
    if len(rounds) <= count:
        return np.arange(len(rounds))
    early = int(np.searchsorted(rounds, count // 5, side="right"))
    later = np.linspace(early, len(rounds) - 1, count - early).round().astype(int)
    return np.concatenate([np.arange(early), later])


def _scalars(metrics: Mapping[str, float]) -> list[Measurement]:
    return [Measurement(legal_name(name), float(value)) for name, value in metrics.items() if math.isfinite(value)]


def _series(name: str, steps: np.ndarray, values: np.ndarray) -> list[Measurement]:
    pairs = zip(steps.tolist(), values.tolist(), strict=True)
    return [Measurement(name, float(value), int(step)) for step, value in pairs if math.isfinite(value)]


def _origin(sweep: Sweep) -> dict[str, str]:
    try:
        user = getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        user = "unknown"
    return {USER: user, "mlflow.source.name": "netgames", "netgames.command": redact(sweep.command)}
