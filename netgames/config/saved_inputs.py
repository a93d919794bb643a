"""The files that a saved config.yaml needs: finding them after a move, and noticing that they have changed."""

import os
from contextlib import suppress
from pathlib import Path

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from netgames.errors import InputError
from netgames.study.input_files import InputFile
from netgames.study.values import Config

SECTION = "saved_inputs"  # a list of the entries that `entry_of` makes
OPTIONS = "--config-dir"  # the name of the entry for the user's own options


def entry_of(name: str, path: Path, output_dir: Path | None) -> Config:
    """`name` is what the config calls the file. Every saved config lies two folders below `output_dir`."""
    entry = {"name": name, "was_at": str(path)}
    with suppress(ValueError):  # no way leads to another drive
        entry |= {"from_here": Path(os.path.relpath(path, output_dir / "a/b")).as_posix()} if output_dir else {}
    return entry | ({} if name == OPTIONS else {"sha256": InputFile.at(str(path)).sha256})


class SavedInputs:
    """Those of the primary config in `folder`."""

    def __init__(self, folder: Path, entries: list[Config]) -> None:
        try:
            plain = [OmegaConf.to_container(OmegaConf.create(entry), resolve=True) for entry in entries]
            self._entries: Config = {entry["name"]: entry for entry in plain if entry["was_at"]}  # type: ignore
        except (OmegaConfBaseException, KeyError, TypeError) as error:
            raise InputError(f"{SECTION} is damaged in the config in {folder}; delete that section") from error
        self._folder = folder
        self.warnings: dict[str, str] = {}

    @property
    def config_dir(self) -> Path | None:
        places = self._places(self._entries[OPTIONS]) if OPTIONS in self._entries else []
        return next(filter(Path.is_dir, places), None)

    def find(self, key: str, name: str) -> str:
        """The file that has the saved content, or else the nearest one."""
        if not (entry := self._entries.get(name)):
            return name
        places = self._places(entry)
        if not (found := list(filter(Path.is_file, places))):
            raise InputError(f"the saved config's {key} is not at {' or '.join(map(str, places))}; add {key}=FILE")
        same = next((path for path in found if InputFile.at(str(path)).sha256 == entry.get("sha256")), None)
        if same != found[0]:
            outcome = f"{same} has not, and is read instead" if same else "the results will not be the saved ones"
            self.warnings[name] = f"warning: {found[0]} has changed since this config was saved; {outcome}"
        return str(same or found[0])

    def _places(self, entry: Config) -> list[Path]:
        paths = [os.path.normpath(self._folder / entry["from_here"])] if "from_here" in entry else []
        return list(map(Path, dict.fromkeys([*paths, entry["was_at"]])))
