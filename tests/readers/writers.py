"""Writing a graph in each dialect, with the libraries that people use wherever there is one."""

import bz2
import csv
import gzip
import io
import json
import lzma
import tarfile
import zipfile
from dataclasses import dataclass

import networkx as nx
import openpyxl
import pandas as pd
import scipy.io

INTEGER_NAMES = [str(number) for number in (0, 1, 2, 3, 5, 7, 10, 11, 20, 99, 100, 4096, 10**12, 10**17)]
WORD_NAMES = ["ann", "Ann", "bob", "007", "7", "NA", "null", "=1+1", "Zoë", "Köln", "a#b", "it's", "$x_1$", "<b>"]
PHRASE_NAMES = [*WORD_NAMES, "São Paulo", "Lee, Ann", 'the "Boss"', "a;b", "R & D", "x | y", "room # 2"]


def random_graph(random, names, *, isolated=False):
    graph = nx.Graph()
    chosen = random.sample(names, random.randint(4, len(names)))
    while graph.number_of_edges() < 4:
        graph.add_edges_from(random.sample(chosen, 2) for _ in range(random.randint(1, 30)))
    if isolated:
        graph.add_nodes_from(chosen)
    return graph


def contents(network):
    """A network as its names and its edges between names."""
    edges = {frozenset(network.names[end] for end in edge) for edge in network.edges()}
    return set(network.names), edges


def expected(graph):
    return set(graph), {frozenset(edge) for edge in graph.edges}


def shuffled_edges(random, graph):
    edges = [random.sample(edge, 2) for edge in graph.edges]
    edges += [edge[::-1] for edge in edges if random.random() < 0.2]
    random.shuffle(edges)
    return edges


def delimited(random, rows, separator=None):
    separator = separator or random.choice(",;\t|")
    out = io.StringIO()
    quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(out, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(rows)
    return out.getvalue()


def littered(random, text):
    """With comments and empty lines anywhere."""
    lines = text.splitlines()
    for _ in range(random.randint(0, 3)):
        lines.insert(random.randint(0, len(lines)), random.choice(["", "  ", '# a "note, of sorts', "% 1 2"]))
    return "\n".join(lines) + random.choice(["", "\n"])


def headed_csv(random, graph):
    ends = random.choice([["Source", "Target"], ["FROM", "TO"], ["source_id", "target_id"], ["Quelle", "Ziel"]])
    header = [*ends, "Weight", "Type"][: random.randint(2, 4)]
    order = random.sample(range(len(header)), len(header))
    rows = [header] + [
        [*edge, random.choice(["1", "2.5", "0,5"]), "Undirected"] for edge in shuffled_edges(random, graph)
    ]
    separator = random.choice(",;\t|")
    top = random.choice(["", "", "Friends, spring 2024\n\n", f"sep={separator}\n"])
    body = delimited(random, [[row[index] for index in order] for row in rows], separator)
    return top + littered(random, body)


def bare_csv(random, graph):
    weight = random.choice([[], ["0.5"]])
    return littered(random, delimited(random, [edge + weight for edge in shuffled_edges(random, graph)]))


def spaced(random, graph):
    gap, tail = random.choice([" ", "\t", "   "]), random.choice(["", " ", " 0.25", " {'weight': 2, 'x': 1}", " {}"])
    tail = tail if gap != "\t" else ""
    return littered(random, "".join(f"{a}{gap}{b}{tail}\n" for a, b in shuffled_edges(random, graph)))


def pandas_edges(random, graph):
    return nx.to_pandas_edgelist(graph).to_csv(index=random.random() < 0.5)


def labelled_matrix(random, graph):
    table = nx.to_pandas_adjacency(graph, dtype=random.choice([int, float]))
    table = table.iloc[random.sample(range(len(table)), len(table))]
    return table.to_csv(sep=random.choice(",;\t"), index_label=random.choice([None, "name"]))


def adjacency_list(random, graph):
    rows = [[node, *graph[node]] for node in graph]
    random.shuffle(rows)
    return "".join(" ".join(row) + "\n" for row in rows)


def lines_of(generate):
    return lambda _, graph: "\n".join(generate(graph)) + "\n"


def pajek(random, graph):
    number = {node: index for index, node in enumerate(random.sample(list(graph), len(graph)), start=1)}
    quoted = {node: node.replace('"', "&#34;") for node in graph}
    text = f"*Vertices {len(graph)}\n" + "".join(
        f' {index} "{quoted[node]}" 0.1 0.2\n' for node, index in number.items()
    )
    section = random.choice(["*Edges", "*arcs", "*Edgeslist", "*Matrix"])
    if section == "*Matrix":
        rows = nx.to_numpy_array(graph, nodelist=list(number), dtype=int)
    elif section == "*Edgeslist":
        rows = [[number[node], *map(number.get, graph[node])] for node in graph]
    else:
        rows = [[number[a], number[b], 1] for a, b in shuffled_edges(random, graph)]
    return text + section + "\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)


def matrix_market(random, graph):
    matrix = nx.to_scipy_sparse_array(graph, nodelist=sorted(graph, key=int))
    out = io.BytesIO()
    symmetry = random.choice(["general", "symmetric"])
    scipy.io.mmwrite(out, random.choice([matrix, matrix.toarray()]), symmetry=symmetry)
    return out.getvalue().decode()


def bare_matrix(random, graph):
    return delimited(
        random, nx.to_numpy_array(graph, nodelist=sorted(graph, key=int), dtype=int), random.choice(", \t")
    )


def dot(random, graph):
    quoted = {node: '"' + node.replace('"', '\\"') + '"' for node in graph}
    edges = [f"{quoted[a]} -- {quoted[b]} [weight=2]" for a, b in shuffled_edges(random, graph)]
    return "graph {\n" + random.choice([";\n", "\n", " "]).join([*quoted.values(), *edges]) + "\n}\n"


def ucinet(random, graph):
    labels = delimited(random, [list(graph)], ",")
    if random.random() < 0.5:
        return f"dl n={len(graph)}\nlabels:\n{labels}data:\n" + delimited(random, nx.to_numpy_array(graph), " ")
    rows = delimited(random, shuffled_edges(random, graph), " ")
    return f"DL N={len(graph)} FORMAT=EDGELIST1\nLABELS:\n{labels}LABELS EMBEDDED\nDATA:\n{rows}"


@dataclass(frozen=True)
class Dialect:
    write: object
    names: list
    keeps_isolated: bool = False


POSITIONS = [str(number) for number in range(1, 13)]
DIALECTS = {
    "headed_csv": Dialect(headed_csv, PHRASE_NAMES),
    "headed_integers": Dialect(headed_csv, INTEGER_NAMES),
    "bare_csv": Dialect(bare_csv, PHRASE_NAMES),
    "bare_integers": Dialect(bare_csv, INTEGER_NAMES),
    "spaced_words": Dialect(spaced, WORD_NAMES),
    "spaced_integers": Dialect(spaced, INTEGER_NAMES),
    "pandas_edges": Dialect(pandas_edges, PHRASE_NAMES),
    "labelled_matrix": Dialect(labelled_matrix, PHRASE_NAMES, True),
    "numbered_matrix": Dialect(labelled_matrix, INTEGER_NAMES, True),
    "adjacency_words": Dialect(adjacency_list, WORD_NAMES, True),
    "adjacency_integers": Dialect(adjacency_list, INTEGER_NAMES, True),
    "pajek": Dialect(pajek, PHRASE_NAMES, True),
    "gml": Dialect(lines_of(nx.generate_gml), PHRASE_NAMES, True),
    "graphml": Dialect(lines_of(nx.generate_graphml), PHRASE_NAMES, True),
    "gexf": Dialect(lines_of(nx.generate_gexf), PHRASE_NAMES, True),
    "json": Dialect(lambda _, graph: json.dumps(nx.node_link_data(graph), indent=1), PHRASE_NAMES, True),
    "dot": Dialect(dot, PHRASE_NAMES, True),
    "ucinet": Dialect(ucinet, WORD_NAMES, True),
    "sif": Dialect(lambda _, graph: "".join(f"{a}\tpp\t{b}\n" for a, b in graph.edges), PHRASE_NAMES),
    "matrix_market": Dialect(matrix_market, POSITIONS, True),
    "bare_matrix": Dialect(bare_matrix, POSITIONS, True),
}


def sample(random, dialect):
    """A random graph, and its text in this dialect."""
    graph = random_graph(random, dialect.names, isolated=dialect.keeps_isolated)
    if dialect.names is POSITIONS:
        graph.add_nodes_from(POSITIONS)
    return graph, dialect.write(random, graph)


def encoded(random, text):
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
    return text.replace("\n", random.choice(["\n", "\r\n", "\r"])).encode(encoding)


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def tarred(members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return out.getvalue()


PACKINGS = {
    "gzip": lambda data: gzip.compress(data, mtime=0),
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": lambda data: zipped({"d/net": data, "__MACOSX/d/._net": b"\0\5", "d/.DS_Store": b"\0", "README": b"Hi"}),
    "tar": lambda data: tarred({"d/out.net": data, "d/meta.net": b"name: net", "d/README.net": b"Hi"}),
}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def pandas_workbook(graph):
    out = io.BytesIO()
    pd.DataFrame(graph.edges, columns=["source", "target"]).to_excel(out)
    return out.getvalue()


def sketch(text, more=()):
    """`a-b, c` as `contents` would give it: an edge and an isolated player."""
    parts = [*(part.split("-") for part in text.split(", ")), *more]
    return {name for part in parts for name in part}, {frozenset(part) for part in parts if len(part) == 2}
