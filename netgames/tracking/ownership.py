"""Telling what netgames put in a run from what a user added, which is never removed or overwritten."""

import json
import re
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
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


def upload(
    artifacts: Artifacts, run: Entry, paths: Sequence[Path], skipped: Callable[[OSError], None], *, is_empty: bool
) -> Checksums:
    """Bring our files up to date, and return what they now are. A user's file of the same name is moved aside.

    A file that cannot be read or replaced, as when Excel holds it open, is skipped.
    """
    wanted = {}
    for path in paths:
        with _skipping(skipped):
            wanted[path.name] = _checksum(path)
    had = our_files(run, wanted)
    kept = had if run.status == "FINISHED" else {}  # a finished run keeps the pictures that this command skips
    readable = (path for path in paths if path.name in wanted)
    fresh = {path.name: path for path in readable if kept.get(path.name, -1) not in (None, wanted[path.name])}
    outgoing, held = [*fresh, *(had.keys() - kept.keys() - fresh.keys())], dict(had)
    with nullcontext() if is_empty or not outgoing else artifacts.fetched(outgoing) as folder:
        for name in outgoing:
            with _skipping(skipped):
                if folder and (old := folder / name).is_file():
                    if not _is_among(old, [had, wanted]):
                        artifacts.put(old, _refuge(old))
                    if name not in fresh:
                        artifacts.remove(name)
                if name in fresh:
                    artifacts.put(fresh[name])
                    held[name] = wanted[name]
                else:
                    del held[name]
    return held


@contextmanager
def _skipping(skipped: Callable[[OSError], None]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.filename is None:  # a lost connection is an OSError too
            raise
        skipped(error)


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
