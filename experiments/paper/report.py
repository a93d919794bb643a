"""The folder of figures, verdicts and the page that shows them."""

from dataclasses import dataclass
from html import escape
from pathlib import Path

import pandas as pd

from experiments.common.page import badge, code, document, picture, table
from experiments.common.style import plain
from experiments.paper.claims.claim import Claim, Judgement
from experiments.paper.figures import Figure
from experiments.paper.request import SCALES, Request, command
from netgames import SweepResult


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
    return document(
        "The paper's figures and claims",
        report.scale,
        report.left_out,
        [
            "<p>Cimini, Castellano and Sánchez, PLoS ONE 10, e0120343 (arXiv:1404.5410), reproduced with "
            f"<code>scale={escape(report.scale)}</code>: {escape(SCALES[report.scale])}.</p>",
            "<p>A claim holds if every part of its criterion is met, fails if none is, and otherwise holds partly. "
            "Error bars and shading are one standard error, and a cross marks a point that did not converge. "
            "PI is proportional imitation, BR best response, ER Erdős–Rényi, SF scale-free and MF the mean field.</p>",
            table(["claim", "verdict", "the paper says"], map(_summary_row, report.judgements)),
            '<p><a href="claims.csv">claims.csv</a></p>',
            *(_figure(figure, report) for figure in report.figures),
            "\n".join(["<section>\n<h2>Across figures</h2>", *others, "</section>"]) if others else "",
        ],
    )


def _summary_row(judgement: Judgement) -> list[str]:
    number = judgement.claim.number
    return [f'<a href="#claim{number}">{number}</a>', badge(judgement.verdict), escape(judgement.claim.says)]


def _figure(figure: Figure, report: Report) -> str:
    name = f"fig{figure.number}"
    own = [each for each in report.judgements if each.claim.figures == [figure.number]]
    return "\n".join(
        [
            f'<section id="{name}">\n<h2>Figure {figure.number}. {escape(figure.title)}</h2>',
            picture(name, figure.caption),
            code(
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
            f'<h3 id="claim{claim.number}">Claim {claim.number}. {escape(claim.says)}: {badge(judgement.verdict)}</h3>',
            f"<p>Criterion: {escape(claim.criterion)}</p>",
            f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in judgement.lines)}</ul>",
            code([command(preset, scale) for preset in claim.presets if preset not in shown_presets]),
        ]
    )
