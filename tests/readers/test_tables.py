"""Awkward tables, each small enough to check by eye. `a-b` is an edge and a lone name an isolated player."""

import pytest

from netgames.errors import InputError
from tests.readers.writers import contents, sketch

PATH = "1-2, 2-3"
WORDS = "ann-bob, bob-cy"

READ = {
    "names stay text": ("from,to\n007,7\nNA,null\n=1+1,nan\n", "007-7, NA-null, =1+1-nan"),
    "unknown header over integers": ("kto,kogo\n1,2\n2,3\n", PATH),
    "unknown header over weights": ("kto,kogo,ile\nann,bob,1\nbob,cy,2\n", WORDS),
    "numbered header": ("Person 1,Person 2\nann,bob\nbob,cy\n", WORDS),
    "numbered names are no header": ("n1,n2\nn3,n4\n", "n1-n2, n3-n4"),
    "header with one known word": ("Person,Knows\nann,bob\nbob,cy\n", WORDS),
    "Spanish header": ("Origen;Destino\nann;bob\nbob;cy\n", WORDS),
    "Russian header": ("Источник,Цель\nann,bob\nbob,cy\n", WORDS),
    "ends in later columns": ("Id,Type,Target,Source\n0,x,bob,ann\n1,x,cy,bob\n", WORDS),
    "header in a comment": ("# time source target\n5 1 2\n6 2 3\n", PATH),
    "header joined to its comment mark": ("#source,target\nann,bob\nbob,cy\n", WORDS),
    "prose in a comment": ("# Links from A to B\n1 2\n2 3\n", PATH),
    "prose title": ("Links from A to B\n1 2\n2 3\n", PATH),
    "title as wide as the table": ("My network\n\nfrom to\nann bob\nbob cy\n", WORDS),
    "title over an unknown header": ("My network\nkto kogo\n1 2\n2 3\n", PATH),
    "export details": ("Exported by:,admin\nRows:,2\n\nann,bob\nbob,cy\n", WORDS),
    "title with a comma": ("Friends, 2024\n\nann;bob;1,5\nbob;cy;2,5\n", WORDS),
    "repeated header": ("from,to\n1,2\nfrom,to\n2,3\n", PATH),
    "network of words": ("from to\nto be\nbe from\n", "from-to, to-be, be-from"),
    "player named as a column": ("Shops\nSource,Target\nAldi,Target\n", "Aldi-Target"),
    "neighbours after a tab": ("1\t2\n2\t1 3\n3\t2\n", PATH),
    "first edge before an empty line": ("ann bob\n\ncy dan\neve fay\n", "ann-bob, cy-dan, eve-fay"),
    "R row names": ('"from" "to"\n"1" "ann" "bob"\n"2" "bob" "cy"\n', WORDS),
    "R index column": ('"","V1","V2"\n"1",1,2\n"2",2,3\n', PATH),
    "pandas index without names": (",0,1\n0,5,6\n1,6,7\n2,7,8\n3,8,9\n", "5-6, 6-7, 7-8, 8-9"),
    "unheaded weight": ("source target\n1 2 0.5\n2 3 0.1\n", PATH),
    "optional weight": ("1 2 0.5\n1 3\n2 3 4\n", "1-2, 1-3, 2-3"),
    "decimal comma between spaces": ("ann bob 0,5\nbob cy 1,5\n", WORDS),
    "tabs and spaces": ("1\t2\n2 3\n", PATH),
    "tabs and spaces between words": ("ann\tbob\nbob cy\n", WORDS),
    "spaces in names between tabs": ("New York\tRome\nRome\tSan Juan\n", "New York-Rome, Rome-San Juan"),
    "aligned with tabs": ("ann\t\tbob\nbob\t\tcy\n", WORDS),
    "padded quotes": ('"a, b" , "c"\n"c" , d\n', "c-d"),
    "inches": ('5" disk,tape\ntape,8" disk\n', '5" disk-tape, tape-8" disk'),
    "line break in an unused cell": ('from,to,note\n1,2,"x\n# y\nz"\n2,3,\n', PATH),
    "remarks": ("1 2 # first\n#3 4\n// note\n2 3\n", PATH),
    "remark after commas": ("1,2 # first\n2,3\n", PATH),
    "hashtags": ("#a #b\n#b #c\n", "#a-#b, #b-#c"),
    "name with a hash": ("from,to\n#1 fan,bob\nbob,cy\n", "#1 fan-bob, bob-cy"),
    "accents in two forms": ("Zoë,bob\nZoe\u0308,cy\n", "Zoë-bob, Zoë-cy"),
    "code fence": ("```csv\n1,2\n2,3\n```\n", PATH),
    "KONECT isolated node": ("% sym unweighted\n% 2 4 4\n1 2\n2 3\n", PATH + ", 4"),
    "KONECT bipartite": ("% bip unweighted\n1 1\n2 1\n", "left:1-right:1, left:2-right:1"),
    "size line without a banner": ("13 13 11\n" + "".join(f"{n} 13\n" for n in range(1, 12)), "12, 1-13"),
    "adjacency list of networkx": ("#made by a script\n# GMT\n0 1 2\n1 2\n2\n3\n", "0-1, 0-2, 1-2, 3"),
    "adjacency list with colons": ("ann: bob, cy\nbob: cy\ndan:\n", WORDS + ", ann-cy, dan"),
    "regular adjacency list": ("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "1-2, 2-3, 3-4, 4-1"),
    "padded adjacency list": ("ann,bob,\nbob,ann,cy\ncy,bob,\n", WORDS),
    "survey": ("name,friend1,friend2\nann,bob,cy\nbob,cy,dan\ncy,dan,ann\n", WORDS + ", ann-cy, bob-dan, cy-dan"),
    "matrix": ("0 1 0\n1 0 1\n0 1 0\n", PATH),
    "matrix with a separator at each end": ("0,1,0,\n1,0,1,\n0,1,0,\n", PATH),
    "matrix with column names": ("ann,bob,cy\n0,1,0\n1,0,1\n0,1,0\n", WORDS),
    "matrix with numbered columns": ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1, 1-2"),
    "matrix with row names": ("ann,0,1,0\nbob,1,0,1\ncy,0,1,0\n", WORDS),
    "matrix from R": ('"ann" "bob" "cy"\n"ann" 0 1 0\n"bob" 1 0 1\n"cy" 0 1 0\n', WORDS),
    "matrix from an R data frame": ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', PATH),
    "matrix with gaps": (";ann;bob;cy\nann;-;0,5;\nbob;;-;2\ncy;;;-\n", WORDS),
    "matrix header in capitals": (",CY,ANN,BOB\nann,0,0,1\nbob,1,1,0\ncy,0,0,1\n", WORDS),
    "matrix of two": (",ann,bob\nann,0,1\nbob,1,0\n", "ann-bob"),
}
# What the notation of `sketch` cannot say, or would say at length.
MORE = {
    "padded quotes": [("a, b", "c")],
    "size line without a banner": [(str(n), "13") for n in range(2, 12)],
}


@pytest.mark.parametrize("case", READ)
def test_reads(read, case):
    text, graph = READ[case]
    assert contents(read(text).network) == sketch(graph, MORE.get(case, ()))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "empty"),
        ("# nothing\n\n", 1, "nothing but comments"),
        ("source,target\n", 1, "no edges"),
        ("1 2\n2 3\n3", 3, "cut short"),
        ("1 2 0.5\n1 3 0.5\n3 4", 3, "cut short"),
        ("1 2 5\n2 3 1\n3 1 7\n4 1", 4, "cut short"),
        ("from,to\nann,bob\nbob,", 3, "incomplete"),
        ("from,to,w\nann,,1\n", 2, "no row names two players"),
        ("from,to\nann,bob\nLee, Ann,bob\ncy,bob\n", 3, "double quotes"),
        ("Rome Oslo\nRome New York\nOslo Bern\n", 2, "double quotes"),
        ('ann,bob\n"bob,cy\ncy,dan\n', 2, "quote"),
        ("1,2\n2 3\n3 4\n4 5\n", 1, "differ in length"),
        ("from,to\nann,#N/A\n", 2, "spreadsheet error"),
        ("from,to\n1,2\n#N/A,2\n3,1\n", 3, "spreadsheet error"),
        (",a b,c d,e f,note\na.b,0,1,0,x\nc.d,1,0,1,y\ne.f,0,1,0,z\n", 2, "do not line up"),
        ("from,to\n1,2\n2,3\nTotal,5\n", 4, "totals"),
        ("from,to\n-,-\n1,2\n", 2, "units"),
        ("from,to\n1,2.0\n2,3.5\n", 2, "two players"),
        ('1,2\n2,"1,3"\n3,2\n', 2, "several players in one cell"),
        ("ann\tbob,cy\nbob\tann,cy\ncy\tann\n", 1, "several players in one cell"),
        ("from,to\nfrom,to\n", 2, "no edges"),
        ("Target,Weight\nann,1.5\nbob,2\n", 2, "two ends of an edge"),
        ("Id,Label\n1,ann\n2,bob\n", 2, "two ends of an edge"),
        ("3 2 0 0 0 0 0 0 0 0 5\n2 4 0 0 0 0 0 0 0 7 0\n", 2, "2 rows, not 11"),
        ("1,2\n2,1\nfrom,to\n1,2\n", 3, "move it to the top"),
        ("# Nodes: 3 Edges: 3\n1 2\n2 3\n", 1, "declares 3 edges but only 2"),
        ("% sym unweighted\n% 3 3 3\n1 2\n2 3\n", 2, "declares 3 edges but only 2"),
        ("% sym unweighted\n% 1 1000000000000 1000000000000\n1 2\n", 2, "limit"),
        ("41 40\n" + "".join(f"{n} {n + 1}\n" for n in range(1, 41)), 1, "numbers of nodes and edges"),
        ("0.5,ann,bob\n1.5,bob,cy\n", 1, "topology.columns"),
        ("ann -> bob\nbob -> cy\n", 1, "topology.columns"),
        ("nr,kto,kogo\n1,5,6\n2,6,7\n3,7,5\n", 2, "topology.columns"),
        ("".join(f"{1000 + 20 * n} {n % 10} {n * 3 % 10}\n" for n in range(40)), 1, "topology.columns"),
        ("from to\n1 5 6\n2 6 7\n", 2, "row number"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", 3, "3 rows, not 4"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0", 4, "2 values, not 4"),
        (",a,b,c\na,0,1,0\nb,1,0,1\n", 3, "2 rows, not 3"),
        (",a,b,c\na,0,1,0\nb,1,0,?\nc,0,1,0\n", 3, "not a number"),
        (",a,y\na,0,1\nb,1,1\n", 3, "no column of that name"),
        (",x,y\na,0,1\nb,1,1\n", 1, "two-mode"),
        (",x,y,z\na,0,1,1\nb,1,1,0\n", 1, "two-mode"),
        (",a,a\na,0,1\na,1,0\n", 1, "repeated"),
        ("nodedef>name VARCHAR\na\n", 1, "GDF"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12\n", 1, "LFS"),
        ("1 2\n2 \0\n", 2, "not text"),
    ],
)
def test_refuses_with_file_line_and_cause(read, text, line, cause):
    with pytest.raises(InputError, match=rf"net\.txt, line {line}: .*{cause}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "taken", "option", "other"),
    [
        ("0 2\n2 0\n", "0-2", {"format": "matrix"}, "1-2"),
        ("1 2 3\n2 4 1\n", "1-2, 2-4, 3", {"format": "adjlist"}, "1-2, 1-3, 2-4"),
        ("0 1 1\n1 0 1\n1 2 0\n", "1-2, 1-3, 2-3", {"format": "edgelist"}, "0-1, 1-2"),
        ("1 2 3\n2 1 3\n3 1 2\n", "1-2, 1-3, 2-3", {"format": "edgelist"}, "1-2, 1-3"),
        ("kto,kogo\nann,bob\n", "kto-kogo, ann-bob", {"columns": ["kto", "kogo"]}, "ann-bob"),
    ],
)
def test_an_ambiguous_table_says_how_to_get_the_other_reading(read, text, taken, option, other):
    reading = read(text)
    assert contents(reading.network)[1] == sketch(taken)[1]
    ((key, value),) = option.items()
    assert f"topology.{key} ({key}= in Python) to {value if key == 'format' else ''}" in reading.summary
    assert contents(read(text, **option).network) == sketch(other)


@pytest.mark.parametrize("columns", [[2, 3], ("who", "WHOM"), "who,whom", ["who", 3], ["2", "3"]])
def test_columns_choose_by_header_or_number(read, columns):
    assert contents(read("w,who,whom\n0.5,ann,bob\n1.5,bob,cy\n", columns=columns).network) == sketch(WORDS)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "csv"}, "format=csv is not a known format; choose one of auto, edgelist"),
        ({"columns": [0, 1]}, "counted from 1"),
        ({"columns": ["from"]}, "two different columns"),
        ({"columns": 3}, "two different columns"),
        ({"columns": ["from", 1]}, "both columns are column 1"),
        ({"columns": ["from", "too"]}, "no column 'too'.*'from', 'to'"),
        ({"columns": [1, 10**30]}, "no column"),
        ({"columns": [1, 2], "format": "gml"}, "only to an edge list"),
    ],
)
def test_bad_options_are_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read("from,to\n1,2\n", **options)


@pytest.mark.parametrize("twin", ["ANN LEE", "Ann  Lee", "Ann Lee.", "Ａｎｎ Lee"])
def test_names_that_look_alike_stay_apart_and_are_pointed_out(read, twin):
    reading = read(f"from,to\nAnn Lee,bob\n{twin},bob\n")
    assert reading.network.n == 3
    assert f"'Ann Lee' and '{twin}' are two players" in reading.summary


def test_the_summary_counts_every_change(read):
    assert read("Friends\nfrom,to,w\na,b,1\nb,a,2\nc,c,1\n").summary == (
        "Read net.txt as an edge list: 3 players (1 isolated), 1 edge; 1 loop dropped; 1 double edge merged; "
        "columns 'from' and 'to' used; 1 title row skipped ('Friends'); "
        "weights ignored (topology.weights=true uses column 'w'); directions ignored (topology.direction uses them)."
    )


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("10 9\n7 007\n-1 9\n", ["-1", "007", "7", "9", "10"]),
        ("b a\n10 9\nB a\n", ["10", "9", "B", "a", "b"]),
    ],
)
def test_players_are_sorted_by_name(read, text, names):
    assert read(text).network.names == names
