"""The table that people read: a row a point, with the theory that applies beside the simulation."""

from netgames.report.names import alpha_c_source, theory_name
from netgames.report.text import rho_with_error, share_text
from netgames.results.params import format_value
from netgames.results.records import PointResult

Cells = dict[str, str]
UNCONVERGED_MARK = "*"
_THEORIES = {
    "MF": "mean field",
    "Poisson map": "not in the paper",
    "HMF": "heterogeneous mean field",
    "AME": "approximate master equations",
}
_BAYES_NASH = ["τ", "band"]


def overview(points: list[PointResult], axes: list[str]) -> tuple[list[list[str]], list[str]]:
    """The cells, headers first, and the lines of their key. An α_c that all points share is given once, below."""
    rows = [_result_cells(point, axes) | _theory_cells(point) for point in points]
    critical = [_alpha_c_cells(point) for point in points]
    shared = critical[0] if all(cells == critical[0] for cells in critical) else {}
    if not shared:
        rows = [row | cells for row, cells in zip(rows, critical, strict=True)]
    order = [*axes, "ρ∞", "u∞", "Nash", "ρ Nash", "rounds", *_THEORIES, *_BAYES_NASH]
    present = dict.fromkeys(name for row in rows for name in row)
    headers = [name for name in dict.fromkeys([*order, *present]) if name in present]
    grid = [headers, *([row.get(name, "-") for name in headers] for row in rows)]
    return grid, [*_key_lines(points, headers), *(f"{name} = {value}" for name, value in shared.items())]


def _result_cells(point: PointResult, axes: list[str]) -> Cells:
    metrics = point.metrics
    cells = {axis: format_value(point.params[axis]) for axis in axes if axis in point.params}
    cells |= {
        "ρ∞": rho_with_error(point) + ("" if point.converged else f" {UNCONVERGED_MARK}"),
        "u∞": share_text(metrics["u_inf"]),
        "Nash": f"{point.realizations['nash'].sum():.0f}/{point.realizations['nash'].size}",
        "rounds": f"{metrics['rounds']:.0f}",
    }
    if point.params.get("kicks") and "rho_nash" in metrics:
        cells["ρ Nash"] = share_text(metrics["rho_nash"])
    return cells


def _theory_cells(point: PointResult) -> Cells:
    metrics = point.theory.metrics
    cells = {
        theory_name(theory, point.params): share_text(metrics[f"theory/{theory}_rho"])
        for theory in ("mf", "hmf", "ame")
        if f"theory/{theory}_rho" in metrics
    }
    if taus := point.theory.taus:
        cells["τ"] = _ranges(taus)
    if "theory/galeotti_low" in metrics:
        cells["band"] = f"{metrics['theory/galeotti_low']:.3f}–{metrics['theory/galeotti_high']:.3f}"
    return cells


def _ranges(numbers: list[int]) -> str:
    """Rising numbers, as in `4–6,9`."""
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    return ",".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True))


def _alpha_c_cells(point: PointResult) -> Cells:
    return {
        f"α_c ({alpha_c_source(theory, point.params)})": f"{point.theory.metrics[f'theory/{theory}_alpha_c']:.4g}"
        for theory in ("mf", "hmf")
        if f"theory/{theory}_alpha_c" in point.theory.metrics
    }


def _key_lines(points: list[PointResult], headers: list[str]) -> list[str]:
    has_error = any("rho_inf_sem" in point.metrics for point in points)
    error = "± is the standard error of the mean over realizations" if has_error else "One realization: no error bar"
    lines = [f"{error}. Nash counts those that ended in equilibrium."]
    if not all(point.converged for point in points):
        lines.append(f"{UNCONVERGED_MARK} Not converged: realizations reached max_rounds, and count with their last ρ.")
    if theories := [f"{name} ({meaning})" for name, meaning in _THEORIES.items() if name in headers]:
        lines.append(f"Predicted ρ∞: {', '.join(theories)}.")
    if "τ" in headers:
        lines.append(
            "τ: Bayes–Nash thresholds" + (", with the band of ρ for the smallest." if "band" in headers else ".")
        )
    return lines
