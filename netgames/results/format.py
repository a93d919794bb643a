"""The stored form of a point: a zip of `record.json` and .npy columns, whose checksums reveal damage."""

import io
import json
import zipfile
import zlib
from dataclasses import fields
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import quote

import numpy as np

from netgames.errors import InputError
from netgames.results.outcomes import outcome_metrics
from netgames.results.records import Columns, Picture, PointResult, Theory

FORMAT_VERSION = 3
_LEAST_COMPRESSED = 1024  # bytes; for fewer, starting the compressor is most of the work


class DamagedFile(Exception):
    """A stored file cannot be trusted, and should be rebuilt."""


def write_point(result: PointResult, file: BinaryIO) -> None:
    content = io.BytesIO()  # on disk, each member would cost several seeks
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:

        def encode(value: Any, name: str) -> Any:
            if isinstance(value, PointResult | Theory | Picture):
                value = {entry.name: getattr(value, entry.name) for entry in fields(value)}
            if isinstance(value, dict):
                # An action's name may hold a slash, or a backslash that zipfile would change on Windows.
                return {key: encode(inner, f"{name}/{quote(key, safe='')}") for key, inner in value.items()}
            if isinstance(value, np.ndarray) and value.dtype.kind in "OTU":
                return {"$text": value.tolist()}
            if isinstance(value, np.ndarray):
                np.save(member := io.BytesIO(), value, allow_pickle=False)
                method = zipfile.ZIP_STORED if value.nbytes < _LEAST_COMPRESSED else None
                archive.writestr(f"{name}.npy", member.getbuffer(), method)
                return {"$array": f"{name}.npy"}
            return value.item() if isinstance(value, np.generic) else value

        record = {"format": FORMAT_VERSION, "point": encode(result, "point")}
        archive.writestr("record.json", json.dumps(record, allow_nan=False))
    file.write(content.getbuffer())


def read_point(path: Path) -> PointResult:
    """Raises FileNotFoundError, DamagedFile, or InputError for a file from a later release."""
    with path.open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                record = json.loads(archive.read("record.json"))
                check_format(record["format"], path)
                point = _decode(record["point"], archive)
            point["theory"] = Theory(**point["theory"])
            point["picture"] = point["picture"] and Picture(**point["picture"])
            if record["format"] == 1:
                _complete(point["metrics"], point["realizations"])
            if record["format"] < 3:
                _add_errors(point["metrics"], point["realizations"])
            return PointResult(**point)
        except InputError:
            raise
        except _DAMAGE as error:
            raise DamagedFile(f"{path} is damaged ({error})") from error


def check_format(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {version}, and this netgames reads up to {FORMAT_VERSION}; "
            "upgrade netgames, or choose another output_dir"
        )


# RuntimeError is what zipfile raises when a flipped bit claims encryption or an unknown method.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError, OSError)


def _complete(metrics: dict[str, float], realizations: Columns) -> None:
    """Format 1 has no survival, and knew an equilibrium only at rest, although u = 0 is one at any stop."""
    metrics |= outcome_metrics(realizations)
    if (missed := (realizations["u_inf"] == 0) & ~realizations["nash"]).any():
        for name, value in (("nash", True), ("nash_giant", True), ("equilibria", 1)):
            realizations[name][missed] = value
        realizations["rho_nash"][missed] = realizations["rho_inf"][missed]
        metrics["nash_fraction"] = float(realizations["nash"].mean())
        metrics["rho_nash"] = float(np.nanmean(realizations["rho_nash"]))


def _add_errors(metrics: dict[str, float], realizations: Columns) -> None:
    for name in ("u_inf", "welfare"):
        if (values := realizations[name]).size > 1:
            metrics[f"{name}_sem"] = float((values - values[0]).std(ddof=1)) / values.size**0.5


def _decode(value: Any, archive: zipfile.ZipFile) -> Any:
    if not isinstance(value, dict):
        return value
    if "$text" in value:
        return np.array(value["$text"], dtype=object)
    if "$array" in value:
        # Reading the member whole is what verifies its checksum.
        return np.load(io.BytesIO(archive.read(value["$array"])), allow_pickle=False)
    return {key: _decode(inner, archive) for key, inner in value.items()}
