"""Choosing the parser for a file. Its content decides, and its extension only where content cannot."""

import re
from pathlib import Path

import pyarrow.compute as pc

from netgames.readers.draft import Draft, Row
from netgames.readers.formats.dot import GAP, read_dot
from netgames.readers.formats.gml import read_gml
from netgames.readers.formats.matrix_market import BANNER, read_matrix_market
from netgames.readers.formats.node_link import read_node_link
from netgames.readers.formats.pajek import read_pajek
from netgames.readers.formats.sif import looks_like_sif, read_sif
from netgames.readers.formats.ucinet import read_ucinet
from netgames.readers.formats.xml_graphs import read_xml_graph
from netgames.readers.names import clean, number_names
from netgames.readers.options import TABLE_FORMATS, Columns, Weights
from netgames.readers.problems import FileProblem, line_at, set_format, shown
from netgames.readers.tables.separator import Table, split_table
from netgames.readers.tables.table import read_table
from netgames.readers.text.decode import decode
from netgames.readers.text.rows import Rows
from netgames.readers.text.unpack import unpack
from netgames.readers.vocabulary import EDGE_SHEETS, NODE_SHEETS, find_header, heads_players, plain
from netgames.readers.weights import weigh

_PARSERS = {
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "gml": read_gml,
    "graphml": read_xml_graph,
    "gexf": read_xml_graph,
    "json": read_node_link,
    "dot": read_dot,
    "dl": read_ucinet,
    "sif": read_sif,
}
_SINCE_VERSION_2 = ("json", "dot", "dl", "sif")
_SIGNATURES = {
    "graphml": rb"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|html)\b)",
    "mtx": BANNER.pattern,
    "pajek": rb"(?im)^[ \t]*\*[ \t]*(vertices[ \t]+[0-9]|network\b[^,;\n]*$)",
    "gml": rb'(?i)\A(?:\s++|#[^\n]*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[0-9.]++))*+graph\s*\[',
    "json": rb'\A\s*(\{\s*["}]|\[\s*[\[{])',
    "dot": rf'(?i)\A{GAP}(strict\s+)?(di)?graph\b{GAP}("[^"]*+"|[^\s{{,;]*+){GAP}\{{(?!\}}\n[^\n]*\{{|\x27)'.encode(),
    "dl": rb"(?i)\A\s*dl[\s,]+(n[rcm]?|format)\s*=",
}
# These would otherwise pass for an edge list with odd names.
_FOREIGN = {
    "a DIMACS file": rb"(?m)^p (edge|col|sp|max|min) [0-9]+ [0-9]+",
    "a GDF file": rb"(?i)\A\s*nodedef>",
    "a VNA file": rb"(?im)^\*(node|tie) data",
    "a LEDA file": rb"(?m)^LEDA\.GRAPH",
    "a multiline adjacency list": rb"\A(?:#[^\n]*+\n)*+[^\n{]+ [0-9]+\n\S+ \{[^\n]*\}\n",
    "a Git LFS pointer": rb"\Aversion https://git-lfs",
}
_EXTENSIONS = {".gml": "gml", ".graphml": "graphml", ".gexf": "gexf", ".adjlist": "adjlist"}
_SIZE_LINE = re.compile(rb"\A(?:\s++|%[^\n]*+)*+([0-9]+)[ \t]+\1[ \t]+([0-9]{1,18})[ \t]*\n")


def read_draft(file: Path, format: str, columns: Columns | None, weights: Weights) -> Draft:
    content = unpack(file)
    name, node_table, data = content.name, content.node_table, content.data
    notes = [f"{shown(content.member)} taken from the archive"] if content.member else []
    if content.is_workbook:
        draft = _read_workbook(data, format, columns, weights)
    else:
        del content  # The undecoded bytes of a large file must not stay in memory, nor the text once it is split.
        data = decode(data, notes)
        format = _settle_format(data, name, format, columns)
        if format in _PARSERS:
            draft = _PARSERS[format](data)
            draft.revised |= format in _SINCE_VERSION_2
            draft.corrected |= format == "pajek" and weights is not False and b' ""' in data  # as in `read_table`
        else:
            table = split_table(data)
            del data
            draft = read_table(table, format, columns, weights)
            del table
            if node_table:
                _add_node_table(draft, split_table(decode(node_table, notes)))
    weigh(draft, weights)
    draft.notes += notes
    return draft


def node_attributes(data: bytes) -> list[Row]:
    """As `Draft.node_rows`. Empty unless this is a network file whose nodes can have attributes."""
    format = _signed_format(data[: 1 << 16])
    return _PARSERS[format](data).node_rows() if format in ("graphml", "gml", "json", "dot") else []


def _signed_format(top: bytes) -> str | None:
    return next((format for format, signature in _SIGNATURES.items() if re.search(signature, top)), None)


def _settle_format(data: bytes, name: str, format: str, columns: Columns | None) -> str:
    if format != "auto":
        return format
    top, extension = data[: 1 << 16], Path(name).suffix.lower()
    signed = _signed_format(top)
    if signed and columns:
        raise FileProblem("columns apply only to an edge list, and this is none; leave them out")
    if signed or columns:
        return signed or "auto"
    for kind, signature in _FOREIGN.items():
        if found := re.search(signature, top):
            way = "fetch the file with `git lfs pull`" if "LFS" in kind else "export an edge list, GraphML or GML"
            raise FileProblem(f"this looks like {kind}, which is not read; {way}", line_at(top, found.start()))
    if extension == ".lgl":
        raise FileProblem("LGL files are not read; export an edge list, GraphML or GML", 1)
    if looks_like_sif(top, extension):
        return "sif"
    # Matrix Market without its banner still starts `n n entries`.
    size = _SIZE_LINE.match(top)
    if size and (extension == ".mtx" or int(size[2]) == data[size.end() :].strip().count(b"\n") + 1 > 10):
        return "mtx"
    return _EXTENSIONS.get(extension, "auto")


def _read_workbook(data: bytes, format: str, columns: Columns | None, weights: Weights) -> Draft:
    from netgames.readers.formats.workbook import choose_sheet, read_sheets

    if format in _PARSERS:
        raise FileProblem(f"a workbook cannot hold {format}; {set_format(*TABLE_FORMATS)}")
    sheets = read_sheets(data)
    title = choose_sheet(sheets, EDGE_SHEETS)
    draft = read_table(Table(sheets[title]), format, columns, weights)
    draft.notes.append(f"sheet {shown(title)} read")
    for other, rows in sheets.items():
        if other != title and plain(other) in NODE_SHEETS:
            _add_node_table(draft, Table(rows))
    return draft


def _add_node_table(draft: Draft, table: Table) -> None:
    """Gephi and Netzschleuder list the nodes apart, and only there do isolated ones appear."""
    rows: Rows = table.rows[~table.rows.marked]
    draft.revised |= table.revised
    label, columns = None, list(range(min(int(rows.widths.max(initial=0)), 10)))
    if not table.comments and len(rows) and any(heads_players(cell) or cell == "index" for cell in rows.row(0)):
        if not rows.row(0)[0]:  # row numbers, which hold the ids only if no other column does
            columns = [*columns[1:], 0]
        label, rows = find_header(rows.row(0), "label"), rows[1:]
    for index in columns:
        names, _ = number_names(rows.column(index))
        if pc.all(pc.is_in(draft.names, value_set=names)).as_py():
            draft.add_players(names.filter(pc.not_equal(names, "")))
            if label is not None and label != index:
                ids, labels = (map(clean, rows.padded_column(at).to_pylist()) for at in (index, label))
                draft.aliases = {node: alias for node, alias in zip(ids, labels, strict=True) if alias}
            draft.notes.append("players taken from the table of nodes")
            return
    raise FileProblem("the edges name players that the table of nodes lacks; complete that table or remove it")
