"""From a path to the bytes of the one network in it, through compression and archives."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from netgames.readers import problems
from netgames.readers.problems import FileProblem, listed, shown

_MAX_LAYERS = 4
_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError
_LITTER = re.compile(r"(^|/)(__macosx/|\.[^/.]|thumbs\.db$|desktop\.ini$)")
_DOCUMENTS = re.compile(r"(readme|licen[cs]e|citation|meta\.|ent\.|gprops\.csv$)|.*\.(md|html?|pdf|bib|png|jpe?g)$")
_NODE_TABLE = re.compile(r"(?!.*edge)(.*[^a-z])?(nodes|node.?list|vertices)([^a-z].*)?\.[ct]sv")


@dataclass(frozen=True)
class Content:
    name: str
    data: bytes
    is_workbook: bool = False
    # The archive member that was chosen, and the table of nodes that lay beside it.
    member: str | None = None
    node_table: bytes | None = None


def unpack(file: Path) -> Content:
    size = file.stat().st_size
    if size > problems.MAX_BYTES:
        raise FileProblem(f"its {size:,} bytes are more than the limit of {problems.MAX_BYTES:,}")
    limit = min(problems.MAX_BYTES, max(problems.RATIO_APPLIES_FROM, problems.MAX_RATIO * size))
    content = Content(file.name, file.read_bytes())
    for _ in range(_MAX_LAYERS):
        try:
            inner = _open_layer(content, limit)
        except _DAMAGE as error:
            raise FileProblem(f"cannot be unpacked ({error}); it may be damaged or cut short") from None
        if inner is None:
            return content
        content = inner
    raise FileProblem("is packed in too many layers; unpack it first")


def _open_layer(content: Content, limit: int) -> Content | None:
    data = content.data
    for signature, opener in _COMPRESSIONS.items():
        if re.match(signature, data):
            name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", content.name)
            return Content(name, _decompress(opener, data, limit), False, content.member, content.node_table)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not content.is_workbook:
        return _open_zip(content, limit)
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        return _open_tar(data, limit)
    return None


def _decompress(opener: Callable[..., Any], data: bytes, limit: int) -> bytes:
    # Measure first and keep nothing, so that an endless stream is refused in little memory.
    size = 0
    with opener(io.BytesIO(data)) as stream:
        while piece := stream.read(1 << 20):
            size += len(piece)
            _check_size(size, limit)
    with opener(io.BytesIO(data)) as stream:
        return stream.read(size)


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise FileProblem(f"unpacks to more than {limit:,} bytes, the limit for a packed file of its size")


def _open_zip(content: Content, limit: int) -> Content:
    with zipfile.ZipFile(io.BytesIO(content.data)) as archive:
        members = {member.filename: member for member in archive.infolist() if not member.filename.endswith("/")}
        _check_size(sum(member.file_size for member in members.values()), limit)
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members.values()):
            # zipfile inflates the other methods without bound.
            raise FileProblem("this zip file uses an unusual compression method; unpack it first")

        def read(name: str) -> bytes:
            with archive.open(name) as stream:
                # Asking for the declared size keeps a member that lies about it from being inflated whole.
                return stream.read(members[name].file_size + 1)

        if "xl/workbook.xml" in members:
            for name in members:
                read(name)  # openpyxl trusts the sizes, so check them first.
            return Content(content.name, content.data, True, content.member)
        if "mimetype" in members or "[Content_Types].xml" in members:
            raise FileProblem("is an office document of a kind that is not read; save it as .xlsx or CSV")
        return _choose(list(members), read)


def _open_tar(data: bytes, limit: int) -> Content:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        members = {member.name: member for member in archive if member.isfile()}
        _check_size(sum(member.size for member in members.values()), limit)

        def read(name: str) -> bytes:
            stream = archive.extractfile(members[name])
            return stream.read() if stream else b""

        return _choose(list(members), read)


def _choose(names: list[str], read: Callable[[str], bytes]) -> Content:
    base = {name: PurePosixPath(name).name.lower() for name in names if not _LITTER.search(name.lower())}
    files = [name for name in base if not _DOCUMENTS.match(base[name])]
    tables = [name for name in files if _NODE_TABLE.fullmatch(base[name]) and len(files) > 1]
    candidates = [name for name in files if name not in tables]
    # Newman's archives describe x.gml in x.txt.
    descriptions = {str(PurePosixPath(name).with_suffix(".txt")) for name in candidates if name.endswith(".gml")}
    candidates = [name for name in candidates if name not in descriptions]
    if not candidates:
        raise FileProblem("the archive holds no network file")
    if len(candidates) > 1 or len(tables) > 1:
        choices = listed([*map(shown, candidates + tables)], 5)
        raise FileProblem(f"the archive holds {len(candidates + tables)} files ({choices}); unpack it and name one")
    chosen = candidates[0]
    return Content(base[chosen], read(chosen), False, chosen, read(tables[0]) if tables else None)
