"""Telling what netgames put in a run from what a user added, which is never removed or overwritten."""

import json
import re
import zlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from netgames.tracking.backend import Artifacts, Backend, Entry
from netgames.tracking.content import KIND

LOGGED_AT = "netgames.logged_at"  # the time that all our metrics bear
FILES = "mlflow.netgames.files"  # the checksums of our artifacts, by name

Checksums = dict[str, int | None]
# The first release set neither tag. It logged these files, and all its metrics at one time.
_FIRST_FILES = {
    "point": ["config.yaml", "trajectory.csv", "rho_k.csv", "realizations.csv", "summary.png"],
    "sweep": ["sweep.csv", "sweep.png"],
}
_FIRST_OPTIONAL_FILES = {"theory.csv", "players.csv", "state.png", "animation.gif"}
_FIRST_METRIC = re.compile(r"rho_inf|alpha_t(_low|_high)?(/.*)?")


def our_time(run: Entry) -> int:
    if LOGGED_AT in run.tags:
        return int(run.tags[LOGGED_AT])
    return min((each.time for each in run.metrics.values() if _FIRST_METRIC.fullmatch(each.name)), default=run.started)


def our_files(run: Entry, expected: Iterable[str]) -> Checksums:
    """None stands for any content. Without a record, an optional file counts as ours only if it is expected."""
    if FILES in run.tags:
        return json.loads(run.tags[FILES])
    return dict.fromkeys([*_FIRST_FILES[run.tags[KIND]], *_FIRST_OPTIONAL_FILES.intersection(expected)])


def _checksum(path: Path) -> int:
    return zlib.crc32(path.read_bytes())


def lasting_tags(run: Entry) -> dict[str, str]:
    """What outlives a result: the run's name, its parent, its sweeps, and the notes and tags that a user gave it."""
    return {tag: value for tag, value in run.tags.items() if not tag.startswith(("netgames.", FILES))}


def upload(artifacts: Artifacts, run: Entry, paths: Sequence[Path], *, is_empty: bool) -> str:
    """Bring our files up to date, and return the new value of FILES. A user's file of the same name is moved aside."""
    wanted = {path.name: _checksum(path) for path in paths}
    had = our_files(run, wanted)
    kept = had if run.status == "FINISHED" else {}  # a finished run keeps the pictures that this command skips
    fresh = {path.name: path for path in paths if kept.get(path.name, -1) not in (None, wanted[path.name])}
    if not is_empty and (outgoing := fresh.keys() | (had.keys() - kept.keys())):
        with artifacts.fetched(outgoing) as folder:
            for path in filter(Path.is_file, (folder / name for name in outgoing)):
                if not _is_among(path, [had, wanted]):
                    artifacts.put(path, _refuge(path))
                if path.name not in fresh:
                    artifacts.remove(path.name)
    for path in fresh.values():
        artifacts.put(path)
    return json.dumps(kept | {name: wanted[name] for name in fresh})


def inherit(backend: Backend, heir: Entry, run: Entry, withdrawn: Collection[str]) -> None:
    """Copy to `heir` all that a user added to `run`. Doing it twice does no harm."""
    time, files = our_time(run), our_files(heir, [])
    names = [name for name, last in run.metrics.items() if last.time != time]
    measurements = [each for name in names for each in backend.history(run, name) if each.time != time]
    tags = {tag: value for tag, value in lasting_tags(run).items() if tag not in heir.tags}
    params = {name: value for name, value in run.params.items() if name not in heir.params and name not in withdrawn}
    backend.write(heir, tags, params, measurements)
    artifacts = backend.artifacts(heir)
    with backend.artifacts(run).fetched() as folder:
        for path in sorted(filter(Path.is_file, folder.rglob("*"))):
            if path.parent != folder:
                artifacts.put(path, path.parent.relative_to(folder).as_posix())
            elif not _is_among(path, [our_files(run, files), files]):
                artifacts.put(path, _refuge(path) if path.name in files else "")


def _is_among(path: Path, records: Collection[Mapping[str, int | None]]) -> bool:
    return any(path.name in record and record[path.name] in (None, _checksum(path)) for record in records)


def _refuge(path: Path) -> str:
    return f"kept-{_checksum(path):08x}"
