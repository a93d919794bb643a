"""The table that people read: a row a point with the theory beside it, or the rows of a search."""

from netgames.report.names import alpha_c_source, studies_fixation, theory_name
from netgames.report.text import critical_text, fixation_text, rho_with_error, survival_text
from netgames.results.curves import Curve
from netgames.results.outcomes import is_split
from netgames.results.params import format_value, select, share_text
from netgames.results.records import Param, PointResult

Cells = dict[str, str]
Overview = tuple[list[list[str]], list[str]]  # the cells, headers first, and the lines of their key
UNCONVERGED_MARK = "*"
_THEORIES = {
    "MF": "mean field",
    "Poisson map": "not in the paper",
    "HMF": "heterogeneous mean field",
    "AME": "approximate master equations",
}
_RESULTS = ["ρ∞", "fixation", "survival", "ρ∞ surviving", "u∞", "Nash", "ρ Nash", "rounds"]
_UNCONVERGED = f"{UNCONVERGED_MARK} Not converged: realizations reached max_rounds, and count with their last ρ."
_SURVIVAL = "survival counts the realizations that ended with over 1% cooperating"


def point_overview(points: list[PointResult], axes: list[str]) -> Overview:
    """A critical value that all points share is given once, below."""
    some_die = any(0 < point.metrics["survival"] < 1 for point in points)
    rows = [_place(select(p.params, axes)) | _result_cells(p, some_die) | _theory_cells(p) for p in points]
    critical = [_critical_cells(point) for point in points]
    shared = critical[0] if all(cells == critical[0] for cells in critical) else {}
    if not shared:
        rows = [row | cells for row, cells in zip(rows, critical, strict=True)]
    measures = [name for row in rows for name in row if name.startswith("measure/")]
    grid = _grid(rows, [*axes, *_RESULTS, *measures, *_THEORIES, "τ", "band"])
    return grid, [*_key_lines(points, grid[0]), *(f"{name} = {value}" for name, value in shared.items())]


def search_overview(curves: list[Curve], axes: list[str]) -> Overview:
    """A row for each value that a lone search tried, or a row for each of several searches."""
    found = [curve.finding for curve in curves if curve.finding]
    if len(found) > 1:
        rows = [_search_cells(curve) for curve in curves]
        key = ["The transition is where cooperation survives in half of the realizations."]
    else:
        doubtful = {point.params[axes[0]] for point in found[0].points if not point.converged}
        rows = [
            _place({axes[0]: probe.value})
            | {"survival": _marked(f"{probe.survivors}/{probe.trials}", probe.value not in doubtful)}
            for probe in found[0].probes
        ]
        key = [f"{_SURVIVAL}."]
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


def _result_cells(point: PointResult, some_die: bool) -> Cells:
    metrics, rounds = point.metrics, point.metrics["rounds"]
    cells = {
        "ρ∞": _marked(rho_with_error(point), point.converged),
        "u∞": share_text(metrics["u_inf"]),
        "Nash": f"{point.realizations['nash'].sum():.0f}/{point.realizations['nash'].size}",
        "rounds": f"{rounds:.0f}" if rounds >= 1 else f"{rounds:.2g}",
    }
    if studies_fixation(point):
        cells["fixation"] = fixation_text(point)
    else:
        cells["survival"] = survival_text(point) + " split" * is_split(point.realizations)
        if some_die and "rho_inf_surviving" in metrics:
            cells["ρ∞ surviving"] = share_text(metrics["rho_inf_surviving"])
    if point.params.get("kicks") and "rho_nash" in metrics:
        cells["ρ Nash"] = share_text(metrics["rho_nash"])
    for name in metrics:
        if name.startswith("measure/") and not (name.endswith("_sem") and name.removesuffix("_sem") in metrics):
            error = f" ± {metrics[f'{name}_sem']:.2g}" if f"{name}_sem" in metrics else ""
            cells[name] = _measure_text(metrics[name]) + error
    return cells


def _measure_text(value: float) -> str:
    return share_text(value) if 0.9 < value < 1 else f"{value:.6g}"


def _theory_cells(point: PointResult) -> Cells:
    metrics = point.theory.metrics
    cells = {
        theory_name(theory, point): share_text(metrics[f"theory/{theory}_rho"])
        for theory in ("mf", "hmf", "ame")
        if f"theory/{theory}_rho" in metrics
    }
    if taus := point.theory.taus:
        cells["τ"] = _ranges(taus)
    if "theory/galeotti_low" in metrics:
        cells["band"] = "–".join(share_text(metrics[f"theory/galeotti_{end}"], 3) for end in ("low", "high"))
    return cells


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
    has_error = any("rho_inf_sem" in point.metrics for point in points)
    error = "± is the standard error of the mean over realizations" if has_error else "One realization: no error bar"
    lines = [f"{error}. Nash counts those that ended in equilibrium."]
    if "survival" in headers:
        split = any(is_split(point.realizations) and not studies_fixation(point) for point in points)
        lines.append(_SURVIVAL + ("; split: they fall into two groups, and ρ∞ describes neither." if split else "."))
    if "fixation" in headers:
        lines.append("fixation is the share that ended with all cooperating, with its 95% bounds.")
    if any("window" in point.realizations["stop"] for point in points):
        lines.append("With a fixed window, ρ∞ and u∞ are means over it.")
    if not all(point.converged for point in points):
        lines.append(_UNCONVERGED)
    if theories := [f"{name} ({meaning})" for name, meaning in _THEORIES.items() if name in headers]:
        lines.append(f"Predicted ρ∞: {', '.join(theories)}.")
    if "τ" in headers:
        lines.append(
            "τ: Bayes–Nash thresholds" + (", with the band of ρ for the smallest." if "band" in headers else ".")
        )
    return lines
