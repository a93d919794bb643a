"""Words that people put at the head of a column."""

import re
import unicodedata


def plain(cell: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", cell[:200].casefold()) if letter.isalnum())


def _words(text: str) -> frozenset[str]:
    return frozenset(plain(word) for word in text.split())


# Most specific first: a table with Source, Target, Start and End has its players in the first two.
_ENDS = (
    (_words("source src"), _words("target tgt trg dst dest destination sink")),
    (_words("from"), _words("to")),
    (_words("sender origin ego citing follower"), _words("receiver recipient destination dest alter cited followee")),
    (_words("respondent nominator caller exporter"), _words("nominee friend callee importer")),
    (
        _words("quelle von origen fuente desde origem fonte origine sorgente bron van källa źródło kaynak"),
        _words("ziel nach destino objetivo hasta alvo cible destination destinazione doel naar mål cel hedef"),
    ),
    (_words("источник откуда 源 起点 始点 来源 출발"), _words("цель куда 目标 终点 終点 도착")),
)
_PLAYERS = _words(
    "id name label node vertex player person user agent actor member cooperator seed author gene protein character "
    "individual student nombre nodo jugador nom noeud nœud joueur nome nó jogador giocatore knoten spieler naam "
    "имя узел игрок 名前 姓名 节点 이름"
)
_ROLES = _PLAYERS | _words(
    "friend neighbor neighbour partner contact parent child head tail start end left right first second "
    "amigo ami amico freund de da a à para vers"
)
_WEIGHTS = _words("weight weights value count freq gewicht peso poids")
_DETAILS = _WEIGHTS | _words("time timestamp date year age gender sex group type")
_STAMPS = _words(
    "time timestamp datetime date unixtime ts epoch created updated start end year month week day id key index row"
)
# With one of these, a word for a time names an amount: `time_spent`, `calls_per_day`.
_AMOUNTS = _WEIGHTS | _words("per spent total travel duration")
EDGE_SHEETS = ("edges", "edgelist", "links", "ties")
NODE_SHEETS = ("nodes", "nodelist", "vertices")
_RESPONDENTS = _words("ego respondent nominator student person player")
_AFFIX = re.compile(r"^(node|vertex|id)(?=.)|(node|vertex|user)?(id|name|label)?$")
TOTALS = _words("total totals sum grandtotal summe gesamt totale somme suma итого 合计 合計")
MISSING_MARKS = ("NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "<NA>", "\\N", ".", "?")
GAPS = ("", *MISSING_MARKS)
SPREADSHEET_ERRORS = ("#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!")


def find_header(header: list[str], name: str) -> int | None:
    alike = (index for index, cell in enumerate(header) if plain(cell) == plain(name) != "")
    return header.index(name) if name in header else next(alike, None)


def end_columns(row: list[str]) -> tuple[int, int] | None:
    """Where a header has a source and a target."""
    exact = [plain(cell) for cell in row[:200]]
    for words in (exact, [_AFFIX.sub("", word) for word in exact]):
        for sources, targets in _ENDS:
            source = next((index for index, word in enumerate(words) if word in sources), None)
            target = next((index for index, word in enumerate(words) if word in targets), None)
            if source is not None and target is not None:
                return source, target
    return None


def twin_columns(row: list[str]) -> tuple[int, int, str] | None:
    """Where a header has a pair such as `Person 1` and `Person 2`, and the word that they share."""
    words = [plain(cell) for cell in row[:200]]
    for index, word in enumerate(words):
        stem, twin = word[:-1], word[:-1] + {"1": "2", "a": "b"}.get(word[-1:], "?")
        if stem and not stem.isdigit() and twin in words:
            return index, words.index(twin), stem
    return None


def numbers_later_columns(row: list[str]) -> bool:
    """Whether a header goes on like `Friend 1, Friend 2, …` from its second cell to its last."""
    words = [plain(cell) for cell in row[:200]]
    stem = words[1][:-1] if len(words) > 2 else ""
    if not stem or stem.isdigit() or words[0].rstrip("0123456789") == stem:
        return False
    return words[1:] == [f"{stem}{number}" for number in range(1, len(words))]


def heads_respondents(cell: str) -> bool:
    return _AFFIX.sub("", plain(cell)) in _RESPONDENTS


def heads_no_edge(first: str, second: str) -> bool:
    """Whether two headers describe one player, as in a table of nodes, or an edge that has lost an end."""
    words = {plain(first), plain(second)}
    return not _DETAILS.isdisjoint(words) or words in ({"id", "label"}, {"id", "name"}, {"name", "label"})


def heads_weights(cell: str) -> bool:
    return plain(cell) in _WEIGHTS or plain(cell) in ("strength", "edgeweight", "frequency", "wt")


def heads_other_detail(cell: str) -> bool:
    """Whether a header is known to stand for something else than a weight, such as a time or an id."""
    words = {plain(cell), *map(plain, re.findall("[A-Z]?[a-z]+|[A-Z]+", cell[:200]))}
    is_stamp = bool(words & _STAMPS and not words & _AMOUNTS)
    return not heads_weights(cell) and (is_stamp or plain(cell) in _DETAILS | {"t"} or heads_players(cell))


def heads_players(cell: str) -> bool:
    word = plain(cell)
    return not _PLAYERS.isdisjoint((word, word.removesuffix("s"), _AFFIX.sub("", word)))


def heads_role(cell: str) -> bool:
    return heads_players(cell) or _AFFIX.sub("", plain(cell)) in _ROLES
