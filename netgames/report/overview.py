"""The table that people read: a row a point, with as many columns as fit, or the rows of a search."""

from netgames.report.metrics import is_split, phase_name, phases
from netgames.report.names import alpha_c_source, studied_fixations, theory_name
from netgames.report.text import critical_text, fixation_text, metric_text, survival_text
from netgames.results.curves import Curve
from netgames.results.params import format_value, select, share_text
from netgames.results.records import Param, PointResult

Cells = dict[str, str]
Overview = tuple[list[list[str]], list[str]]  # the cells, headers first, and the lines of their key
UNCONVERGED_MARK = "*"
COLUMN_GAP = 2
_THEORIES = {
    "AME": "approximate master equations",
    "HMF": "heterogeneous mean field",
    "MF": "mean field",
    "Poisson map": "not in the paper",
}
_HEADERS = {"rho_inf": "ρ∞", "u_inf": "u∞", "rho_nash": "ρ Nash", "rho_inf_surviving": "ρ∞ surviving"}
# A user sets a key to get these, so they come early.
_ON_REQUEST = ("measure/", "rho_inf_m", "seeds/count", "seeds/reach", "efficiency")
_UNCONVERGED = f"{UNCONVERGED_MARK} Not converged: realizations reached max_rounds, and count with their last state."


def point_overview(
    points: list[PointResult], shown: list[PointResult], axes: list[str], asked: list[str], width: int
) -> Overview:
    """The rows of the `shown` points. The metrics that were `asked` for come first, and the last columns give way.

    A critical value that all points share is given once, below.
    """
    critical = [_critical_cells(point) for point in points]
    shared = critical[0] if all(cells == critical[0] for cells in critical) else {}
    some_die = any(0 < point.metrics.get("survival", 0) < 1 for point in points)
    sections = [
        [_place(select(point.params, axes)), *_result_cells(point, asked, some_die), *_theory_cells(point)]
        + [_critical_cells(point)] * (not shared)
        for point in shown
    ]
    order = [*axes, *(name for section in zip(*sections, strict=True) for cells in section for name in cells)]
    grid = _grid([{name: cell for cells in row for name, cell in cells.items()} for row in sections], order)
    needed = len(axes) + max(1, *(len(row[1]) for row in sections))
    lengths = [max(map(len, column)) + COLUMN_GAP for column in zip(*grid, strict=True)]
    count = max(needed, sum(sum(lengths[:end]) - COLUMN_GAP <= width for end in range(1, len(lengths) + 1)))
    left_out, grid = grid[0][count:], [row[:count] for row in grid]
    key = _key_lines(points, grid[0]) + [f"The CSV files also have {', '.join(left_out)}."] * bool(left_out)
    return grid, [*key, *(f"{name} = {value}" for name, value in shared.items())]


def search_overview(curves: list[Curve], axes: list[str], subject: str) -> Overview:
    """A row for each value that a lone search tried, or a row for each of several searches."""
    found = [curve.finding for curve in curves if curve.finding]
    if len(found) > 1:
        rows = [_search_cells(curve) for curve in curves]
        key = [f"The transition is where {subject} survives in half of the realizations."]
    else:
        doubtful = {point.params[axes[0]] for point in found[0].points if not point.converged}
        rows = [
            _place({axes[0]: probe.value})
            | {"survival": _marked(f"{probe.survivors}/{probe.trials}", probe.value not in doubtful)}
            for probe in found[0].probes
        ]
        key = [f"survival counts the realizations in which {subject} survived."]
    if any(cell.endswith(f" {UNCONVERGED_MARK}") for row in rows for cell in row.values()):
        key.append(_UNCONVERGED)
    return _grid(rows, [*axes, "transition", "95% bounds", "AME"]), key


def _grid(rows: list[Cells], order: list[str]) -> list[list[str]]:
    present = dict.fromkeys(name for row in rows for name in row)
    headers = [name for name in dict.fromkeys([*order, *present]) if name in present]
    return [headers, *([row.get(name, "-") for name in headers] for row in rows)]


def _place(params: dict[str, Param]) -> Cells:
    return {key: format_value(value) for key, value in params.items()}


def _marked(text: str, converged: bool) -> str:
    return text if converged else f"{text} {UNCONVERGED_MARK}"


def _search_cells(curve: Curve) -> Cells:
    found, cells = curve.finding, _place(curve.fixed)
    assert found
    if found.estimate is not None:
        cells["transition"] = _marked(critical_text(found.estimate, found.low, found.high), found.converged)
        cells["95% bounds"] = f"{found.low:.12g} to {found.high:.12g}"
    if "theory/ame_alpha_t" in curve.predictions:
        cells["AME"] = f"{curve.predictions['theory/ame_alpha_t']:.4g}"
    return cells | {"points": str(len(found.points)), "realizations": str(found.spent)}


def _result_cells(point: PointResult, asked: list[str], some_die: bool) -> list[Cells]:
    """What was asked for, the outcome, and the rest. The first cell says whether the point converged."""
    metrics, (rounds, nash) = point.all_metrics, (point.metrics["rounds"], point.realizations["nash"])

    def cells(names: list[str]) -> Cells:
        return {_HEADERS.get(name, name): metric_text(point, name) for name in names if name in metrics}

    outcome = cells([f"share/{action}" for action in point.actions] or ["rho_inf"])
    if fixations := {name: fixation_text(point, name) for name in studied_fixations(point)}:
        outcome = fixations if point.actions else outcome | fixations
    elif point.actions:
        phase, count = phases(point)[0]
        survivors = phase_name(phase, point.actions) + f" {count}/{nash.size}" * (count < nash.size)
        outcome = {"survivors": survivors + " split" * is_split(point)} | outcome
    else:
        outcome["survival"] = survival_text(point) + " split" * is_split(point)
    if "nash/rho_min" in metrics:
        outcome["equilibria"] = _span(metrics["nash/rho_min"], metrics["nash/rho_max"])
    errors = {f"{name}_sem" for name in metrics}
    requested = [name for name in metrics if name.startswith(_ON_REQUEST) and name not in errors]
    rest = cells([*requested, *["rho_nash"] * bool(point.params.get("kicks")), "rho_inf", "welfare"])
    rest |= {"u∞": share_text(metrics["u_inf"]), "Nash": f"{nash.sum():.0f}/{nash.size}"}
    rest["rounds"] = f"{rounds:.0f}" if rounds >= 1 else f"{rounds:.2g}"
    every = cells(asked) | rest | outcome | cells(["rho_inf_surviving"] * (some_die and "survival" in outcome))
    first = next(iter(cells(asked) or outcome))
    every[first] = _marked(every[first], point.converged)
    groups = cells(asked), outcome, rest, every
    return [{name: every[name] for name in group} for group in groups]


def _theory_cells(point: PointResult) -> list[Cells]:
    metrics = point.all_metrics
    predicted = {
        theory_name(theory, point): share_text(metrics[f"theory/{theory}_rho"])
        for theory in ("ame", "hmf", "mf")
        if f"theory/{theory}_rho" in metrics
    }
    shares = {f"MF {action}": f"theory/mf_share/{action}" for action in point.actions}
    predicted |= {header: share_text(metrics[name]) for header, name in shares.items() if name in metrics}
    bayes = {"τ": _ranges(point.theory.taus)} if point.theory.taus else {}
    if "theory/galeotti_low" in metrics:
        bayes["band"] = _span(metrics["theory/galeotti_low"], metrics["theory/galeotti_high"])
    return [predicted, bayes]


def _span(low: float, high: float) -> str:
    return f"{share_text(low, 3)}–{share_text(high, 3)}"


def _ranges(numbers: list[int]) -> str:
    """Rising numbers, as in `4–6,9`."""
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    return ",".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True))


def _critical_cells(point: PointResult) -> Cells:
    names = {f"theory/{theory}_alpha_c": f"α_c ({alpha_c_source(theory, point)})" for theory in ("mf", "hmf")}
    names["theory/critical_ratio"] = "critical b/c"
    return {name: f"{point.theory.metrics[key]:.4g}" for key, name in names.items() if key in point.theory.metrics}


def _key_lines(points: list[PointResult], headers: list[str]) -> list[str]:
    several = any(point.realizations["stop"].size > 1 for point in points)
    lines = ["± is the standard error of the mean over realizations." if several else "One realization: no error bar."]
    meanings = {
        "survival": "survival counts the realizations in which cooperation survived.",
        "survivors": "survivors are the actions that survived together most often.",
        "fixation": "fixation is the share that ended with all cooperating, with its 95% bounds.",
        "Nash": "Nash counts the realizations that ended in equilibrium.",
        "equilibria": "equilibria gives the least and the greatest ρ of the Nash equilibria found.",
    }
    lines += [meaning for header, meaning in meanings.items() if header in headers]
    if any(header.startswith("fixation/") for header in headers):
        lines.append("fixation/NAME is the share that ended with all playing that action, with its 95% bounds.")
    if {"survival", "survivors"} & set(headers) and any(map(is_split, points)):
        lines.append("split: the realizations fall into groups, and their mean describes none of them.")
    if any("window" in point.realizations["stop"] for point in points):
        lines.append("With a fixed window, the results are means over it.")
    if not all(point.converged for point in points):
        lines.append(_UNCONVERGED)
    if theories := [f"{name} ({meaning})" for name, meaning in _THEORIES.items() if name in headers]:
        lines.append(f"Predicted ρ∞: {', '.join(theories)}.")
    if "τ" in headers:
        lines.append(
            "τ: Bayes–Nash thresholds" + (", with the band of ρ for the smallest." if "band" in headers else ".")
        )
    return lines
