"""Lines as networkx writes them: tuples for names, without quotes, and a dictionary at the end."""

import re
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import IntArray
from netgames.readers.draft import Field
from netgames.readers.text.rows import matches

_DICTIONARY = r"""\{(?:(?:'[^'\n]*'|"[^"\n]*"): [^\n]*)?\}"""
_WITH_DICTIONARY = rf"^(?P<edge>.*?[^ \t,;|])[ \t,;|]+(?P<dictionary>{_DICTIONARY})[ \t]*$"
_TUPLE = r"""\w*\((?:[^()\n"]|\((?:[^()\n"]|\([^()\n"]*\))*+\))*+\)"""
_BARE_TUPLE = re.compile(rf'(?m)"(?:[^"]|"")*+"|(?<![^\s,;|])(?=[^()\n]*\([^\n]*,)({_TUPLE})(?![^\s,;|])'.encode())
_STARTS_WITH_TUPLE = re.compile(rf"(?:[^\s,;|]+[\s,;|])?(?=\w*\([^\n)]*,)({_TUPLE})(?![^\s,;|])")


def cut_dictionaries(data: bytes) -> tuple[bytes, pa.Array | None]:
    """The text without the dictionaries, and the dictionary of each line, if the first edges all have one."""
    top = [line for line in data[: 1 << 16].decode(errors="ignore").split("\n")[:200] if line.strip()]
    edges = [line for line in top[: -1 if len(top) > 20 else None] if not line.lstrip().startswith(("#", "%"))]
    if not edges or not matches(pa.array(edges), _WITH_DICTIONARY).all():
        return data, None
    lines = pc.split_pattern(pa.array([data], pa.large_string()), "\n").flatten()
    parts = pc.extract_regex(lines, _WITH_DICTIONARY)
    edge, dictionary = (pc.struct_field(parts, name) for name in ("edge", "dictionary"))
    return "\n".join(pc.coalesce(edge, lines).to_pylist()).encode(), dictionary.fill_null("{}")


def dictionary_fields(dictionaries: pa.Array, lines: IntArray) -> list[Field]:
    inner = pc.utf8_slice_codeunits(dictionaries.take(lines - 1), 1, -1)
    inner = pc.replace_substring_regex(inner, r"\{[^{}]*\}", "nested")
    shapes = pc.unique(pc.replace_substring_regex(inner, "[0-9]+([.,]|$)", ",")).to_pylist()
    keys = dict.fromkeys(key for shape in shapes[:10_000] for key in re.findall(r"(?:^|[, ] ?)'([^']*)': ", shape))
    return [Field(key, partial(_values, inner, key)) for key in keys]


def _values(dictionaries: pa.Array, key: str) -> pa.Array:
    """numpy's numbers are written like `np.float64(0.5)`."""
    found = pc.extract_regex(dictionaries, rf"(?:^|, )'{re.escape(key)}': (?:np\.\w+\()?'?(?P<value>[^,')]*)")
    return pc.struct_field(found, "value").fill_null("").cast(pa.string())


def quote_tuples(data: bytes, sample: list[str]) -> bytes:
    """Make one cell of a name such as `(0, 1)`."""
    found = [match for line in sample if (match := _STARTS_WITH_TUPLE.match(line))]
    if 2 * len(found) <= len(sample):
        return data
    if all(match[1] == match.string.rstrip(",") for match in found):  # Then each tuple is an edge.
        data = re.sub(rb"(?m)^[ \t]*\((.*)\),?[ \t]*$", rb"\1", data)
        return re.sub(rb""""[^"\n]*"|'([^'"\n]*)'""", _in_quotes, data)
    return _BARE_TUPLE.sub(_in_quotes, data)


def _in_quotes(found: re.Match[bytes]) -> bytes:
    return b'"%s"' % found[1] if found[1] else found[0]
