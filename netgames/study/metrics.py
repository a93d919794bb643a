"""The metrics that a point's result may have, known before it is played."""

from netgames.study.point import Point

OVER_TIME = ("susceptibility", "order", "binder")  # a result of format 1 or 2 lacks these
_NETWORK = ("nodes", "edges", "mean_degree", "max_degree", "isolated", "knn_slope", "clustering")
_THEORY = ("mf_rho", "hmf_rho", "ame_rho", "hmf_theta", "mf_alpha_c", "hmf_alpha_c", "critical_ratio")
_BAYES_NASH = ("galeotti_tau", "galeotti_low", "galeotti_high")
_EQUILIBRIA = ("nash/rho_min", "nash/rho_max", "nash/welfare_min", "nash/welfare_max", "nash/proved", "optimum/rho")
_SEEDS = ("count", "proved", "reach", "hubs_reach", "random_reach")


def possible_metrics(point: Point) -> list[str]:
    """Some depend on how it ends, as fixation does."""
    actions = point.actions.names
    plain = ["nash_fraction", "converged_fraction", "rounds", *(f"network/{name}" for name in _NETWORK)]
    plain += [f"theory/mf_share/{action}" for action in actions]
    plain += [*_EQUILIBRIA, "optimum/welfare", "efficiency"] * point.equilibria
    with_errors = ["welfare", "u_inf", "order", "binder", *(f"share/{action}" for action in actions)]
    with_errors += [f"measure/{name}" for name in point.measures]
    with_errors += [f"seeds/{name}" for name in _SEEDS if point.start.kind == "best"]
    bounded = [f"{name}/{action}" for name in ("survival", "fixation") for action in actions]
    if point.actions.cooperative:
        plain += ["rho_inf_std", "rho_inf_surviving", "theta_inf", "rho_nash", "error/mf", "error/hmf", "error/ame"]
        plain += [f"theory/{name}" for name in (*_THEORY, *_BAYES_NASH)]
        with_errors += ["rho_inf", "susceptibility", *["rho_inf_minority", "rho_inf_majority"] * bool(point.minority)]
        bounded += ["survival", "fixation"]
    errors = [f"{name}_sem" for name in with_errors] + [f"{name}_{end}" for name in bounded for end in ("low", "high")]
    return [*with_errors, *bounded, *plain, *errors]
