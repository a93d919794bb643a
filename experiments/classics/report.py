"""The table of verdicts, and the page that shows them."""

import inspect
from html import escape
from pathlib import Path

import pandas as pd

from experiments.classics.row import Outcome
from experiments.common.page import badge, code, document, picture, table
from experiments.common.style import plain
from experiments.common.verdict import ERRORS

_COLUMNS = ["row", "verdict", "quantity", "published", "measured", "met"]


def write_report(scale: str, outcomes: list[Outcome], left_out: list[str], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows = [
        (each.row.name, each.verdict, *map(plain, (check.quantity, check.published, check.measured)), bool(check.met))
        for each in outcomes
        for check in each.checks
    ]
    pd.DataFrame(rows, columns=_COLUMNS).to_csv(folder / "verdicts.csv", index=False)
    summary = [
        [f'<a href="#{each.row.name}">{escape(each.row.source)}</a>', badge(each.verdict), escape(each.row.says)]
        for each in outcomes
    ]
    body = [
        f"<p>Reproduced with <code>scale={scale}</code>. A result holds if each of its checks is met, fails if none "
        "is, and otherwise holds partly. Error bars and ± are one standard error. A simulated number that is to be "
        f"within some distance of the published one is allowed {ERRORS} standard errors more.</p>",
        table(["source", "verdict", "published result"], summary),
        '<p><a href="verdicts.csv">verdicts.csv</a></p>',
        *(_section(each, scale) for each in outcomes),
    ]
    (folder / "index.html").write_text(document("Classic results", scale, left_out, body), encoding="utf-8")


def _section(outcome: Outcome, scale: str) -> str:
    row = outcome.row
    checks = [
        [*map(escape, (check.quantity, check.published, check.measured)), "yes" if check.met else "<b>no</b>"]
        for check in outcome.checks
    ]
    return "\n".join(
        [
            f'<section id="{row.name}">\n<h2>{escape(row.source)}: {badge(outcome.verdict)}</h2>',
            f"<p>{escape(row.says)}</p>\n<p>Criterion: {escape(row.criterion)}</p>",
            table(_COLUMNS[2:], checks),
            picture(row.name, f"{outcome.size}."),
            code([f"python -m experiments.classics scale={scale} rows={row.name}"]),
            f"<details><summary>The code</summary>{code([inspect.getsource(row.function)])}</details>",
            "</section>",
        ]
    )
