"""From bytes in any usual encoding to UTF-8 with plain line ends."""

import codecs
import re

from netgames.readers.problems import FileProblem, line_at

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}
_BINARY = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as plain .xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
    b"%PDF-": "a PDF document, not a network file",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)["']""")
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
_SAVE = "save the file as UTF-8"


def decode(data: bytes, notes: list[str]) -> bytes:
    for signature, kind in _BINARY.items():
        if data.startswith(signature):
            raise FileProblem(f"is {kind}")
    encoding = _marked_encoding(data)
    data = _plain_line_ends(_recode(data, encoding)) if encoding else _plain_line_ends(data)
    if not data.isascii():
        data = _as_utf8(data, notes)
        # Files joined end to end have marks in the middle too.
        data = data.replace(codecs.BOM_UTF8, b"").replace("\N{NO-BREAK SPACE}".encode(), b" ")
    data = data.removesuffix(b"\x1a")
    if found := [place for control in _CONTROLS if (place := data.find(control)) >= 0]:
        cause = f"holds the control byte {data[min(found)]:#04x}, so it is damaged or not text"
        raise FileProblem(cause, line_at(data, min(found)))
    if not data or data.isspace():
        raise FileProblem("the file is empty", 1)
    # Text that was copied from a page may have a Markdown fence round it.
    return re.sub(rb"(?m)^```[\w-]*[ \t]*$", b"", data) if data.startswith(b"```") else data


def _plain_line_ends(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    # Python's csv module writes the doubled form on Windows.
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _marked_encoding(data: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return encoding
    # UTF-16 without a mark: separators and line ends put zeros on one side of each pair of bytes.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(1, 4 * min(even, odd), len(data[:4096]) // 20):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_ENCODING.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = line_at(data, error.start)
        raise FileProblem(f"is not valid {encoding}, so it is damaged or cut short", line) from None
    except (LookupError, UnicodeError):
        raise FileProblem(f"declares the unknown encoding {encoding}; {_SAVE}", 1) from None


def _as_utf8(data: bytes, notes: list[str]) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        line = line_at(data, error.start)
        if error.reason == "unexpected end of data" and data[error.start] < 0xE0:
            raise FileProblem(f"ends inside a character, so it is cut short or not UTF-8; {_SAVE}", line) from None
    else:
        return data
    if re.sub(rb"(?m)^[ \t]*[#%][ \t#%].*", b"", data).isascii():
        return data.decode(errors="replace").encode()  # Only comments are affected.
    # Western text has lone accents among ASCII letters. Anything else would give garbled names.
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data):
        raise FileProblem(f"is not text in UTF-8, UTF-16 or Windows-1252; {_SAVE}", line)
    if re.search(rb"[\xc2-\xc5][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}", data):
        raise FileProblem(f"mixes UTF-8 with another encoding; retype this line and {_SAVE}", line)
    notes.append("not UTF-8, so taken as Windows-1252")
    return _recode(data, "cp1252")
