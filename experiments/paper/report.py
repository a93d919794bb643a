"""The folder of figures, verdicts and the page that shows them."""

from dataclasses import dataclass
from html import escape
from pathlib import Path

import pandas as pd

from experiments.paper.claims.claim import Claim, Judgement
from experiments.paper.figures import Figure
from experiments.paper.points import plain
from experiments.paper.request import SCALES, Request, command
from netgames import SweepResult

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


@dataclass(frozen=True)
class Report:
    scale: str
    figures: list[Figure]
    judgements: list[Judgement]
    left_out: list[str]  # the figures and claims that lack a point


def write_report(request: Request, results: dict[str, SweepResult], folder: Path) -> Report:
    """`results` holds the presets whose points all finished."""

    def is_ready(user: Figure | Claim) -> bool:
        return all(preset in results for preset in user.presets)

    report = Report(
        request.scale,
        list(filter(is_ready, request.figures)),
        [claim.judge(results) for claim in request.claims if is_ready(claim)],
        [f"figure {figure.number}" for figure in request.figures if not is_ready(figure)]
        + [f"claim {claim.number}" for claim in request.claims if not is_ready(claim)],
    )
    folder.mkdir(parents=True, exist_ok=True)
    for figure in report.figures:
        figure.write(results, folder)
    rows = [(each.claim.number, each.verdict, plain(each.evidence)) for each in report.judgements]
    pd.DataFrame(rows, columns=["claim", "verdict", "evidence"]).to_csv(folder / "claims.csv", index=False)
    (folder / "index.html").write_text(page(report), encoding="utf-8")
    return report


def page(report: Report) -> str:
    """A claim stands under its figure, or at the end if it has several."""
    homes = [[figure.number] for figure in report.figures]
    others = [_claim(each, report.scale, []) for each in report.judgements if each.claim.figures not in homes]
    left_out = f'<p class="fails">Left out, since points failed: {escape(", ".join(report.left_out))}.</p>'
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta name="scale" content="{escape(report.scale)}">',
            f"<title>The paper's figures and claims</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
            "<h1>The paper's figures and claims</h1>",
            "<p>Cimini, Castellano and Sánchez, PLoS ONE 10, e0120343 (arXiv:1404.5410), reproduced with "
            f"<code>scale={escape(report.scale)}</code>: {escape(SCALES[report.scale])}.</p>",
            "<p>A claim holds if every part of its criterion is met, fails if none is, and otherwise holds partly. "
            "Error bars and shading are one standard error, and a cross marks a point that did not converge. "
            "PI is proportional imitation, BR best response, ER Erdős–Rényi, SF scale-free and MF the mean field.</p>",
            left_out if report.left_out else "",
            "<table>\n<tr><th>claim</th><th>verdict</th><th>the paper says</th></tr>",
            *map(_summary_row, report.judgements),
            '</table>\n<p><a href="claims.csv">claims.csv</a></p>',
            *(_figure(figure, report) for figure in report.figures),
            "\n".join(["<section>\n<h2>Across figures</h2>", *others, "</section>"]) if others else "",
            "</body>\n</html>\n",
        ]
    )


def _summary_row(judgement: Judgement) -> str:
    number = judgement.claim.number
    cells = [f'<a href="#claim{number}">{number}</a>', _verdict(judgement), escape(judgement.claim.says)]
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"


def _figure(figure: Figure, report: Report) -> str:
    name = f"fig{figure.number}"
    own = [each for each in report.judgements if each.claim.figures == [figure.number]]
    return "\n".join(
        [
            f'<section id="{name}">\n<h2>Figure {figure.number}. {escape(figure.title)}</h2>',
            f'<img src="{name}.png" alt="{escape(figure.caption)}">',
            f'<p>{escape(figure.caption)} <a href="{name}.pdf">PDF</a>, <a href="{name}.csv">CSV</a></p>',
            _commands(
                [f"python -m experiments.paper scale={report.scale} 'figures=[{figure.number}]'"]
                + [command(preset, report.scale) for preset in figure.presets]
            ),
            *(_claim(each, report.scale, figure.presets) for each in own),
            "</section>",
        ]
    )


def _claim(judgement: Judgement, scale: str, shown_presets: list[str]) -> str:
    claim = judgement.claim
    return "\n".join(
        [
            f'<h3 id="claim{claim.number}">Claim {claim.number}. {escape(claim.says)}: {_verdict(judgement)}</h3>',
            f"<p>Criterion: {escape(claim.criterion)}</p>",
            f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in judgement.lines)}</ul>",
            _commands([command(preset, scale) for preset in claim.presets if preset not in shown_presets]),
        ]
    )


def _verdict(judgement: Judgement) -> str:
    return f'<strong class="{judgement.verdict}">{judgement.verdict}</strong>'


def _commands(commands: list[str]) -> str:
    lines = "\n".join(commands)
    return f"<pre>{escape(lines)}</pre>" if commands else ""
