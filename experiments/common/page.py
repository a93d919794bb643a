"""The frame of an `index.html`, and its recurring pieces. Arguments are text, unless they are said to be HTML."""

from collections.abc import Iterable
from html import escape

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; color: #1a1a1a }
img { max-width: 100%; max-height: 26rem }
pre { background: #f3f3f3; padding: .6rem; overflow-x: auto }
section { border-top: 1px solid #ccc; margin-top: 2rem }
td, th { text-align: left; padding: .1rem .8rem .1rem 0; vertical-align: top }
h3 { font-size: 1rem; margin-bottom: 0 }
h3 + p, ul { margin: .3rem 0 }
.holds { color: #00694d } .partly { color: #8a5a00 } .fails { color: #b3261e }
"""


def document(title: str, scale: str, left_out: list[str], body: Iterable[str]) -> str:
    """`body` is HTML."""
    missing = f'<p class="fails">Left out, since points failed: {escape(", ".join(left_out))}.</p>'
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta name="scale" content="{escape(scale)}">',
            f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
            f"<h1>{escape(title)}</h1>",
            missing if left_out else "",
            *body,
            "</body>\n</html>\n",
        ]
    )


def table(headings: list[str], rows: Iterable[list[str]]) -> str:
    """The cells of `rows` are HTML."""
    lines = ["".join(f"<th>{escape(heading)}</th>" for heading in headings)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return "\n".join(["<table>", *(f"<tr>{line}</tr>" for line in lines), "</table>"])


def picture(name: str, caption: str) -> str:
    links = f'<a href="{name}.pdf">PDF</a>, <a href="{name}.csv">CSV</a>'
    return f'<img src="{name}.png" alt="{escape(caption)}">\n<p>{escape(caption)} {links}</p>'


def badge(verdict: str) -> str:
    return f'<strong class="{verdict}">{verdict}</strong>'


def code(lines: list[str]) -> str:
    text = "\n".join(lines)
    return f"<pre>{escape(text)}</pre>" if lines else ""
