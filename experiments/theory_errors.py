"""`python -m experiments.theory_errors` prints the table of docs/evidence/theory-errors.md."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import netgames as ng
from netgames import theory

N, REALIZATIONS, MAX_ROUNDS = 10_000, 10, 50_000
TOLERANCE = 0.02
SCATTERED = 0.05  # a standard deviation of ρ∞ that only comes near a jump, or where a few hubs decide

NETWORKS: dict[str, Callable[[int], ng.Network]] = {
    "ER, m=9": lambda seed: ng.erdos_renyi(N, m=9, seed=seed),
    "SF, γ=2.2": lambda seed: ng.scale_free(N, gamma=2.2, seed=seed),
    "SF, γ=2.5": lambda seed: ng.scale_free(N, gamma=2.5, seed=seed),
    "SF, γ=3": lambda seed: ng.scale_free(N, gamma=3, seed=seed),
    "regular, k=4": lambda seed: ng.random_regular(N, 4, seed=seed),
    "lattice": lambda _: ng.lattice(N),
}


@dataclass(frozen=True)
class Case:
    game_name: str
    game: Any
    rule_name: str
    rule: Any
    options: dict[str, Any] = field(default_factory=dict)


BR, PI = ("`br`", ng.BestResponse()), ("`pi`", ng.ProportionalImitation())
LOGIT, FERMI = ("`logit`", ng.Logit()), ("`fermi`", ng.Fermi())
BEST_SHOT = ("best-shot", ng.BestShot())
SNOWDRIFT = ("snowdrift", ng.MatrixGame())
AVERAGED = ("snowdrift, averaged", ng.MatrixGame(average=True))
DILEMMA = ("prisoner's dilemma, b=1.2", ng.MatrixGame.prisoners_dilemma(1.2))


def coordination(alpha: float) -> tuple[str, ng.Coordination]:
    return f"coordination, α={alpha}", ng.Coordination(alpha)


CASES = [
    *(Case(*BEST_SHOT, *rule) for rule in (BR, LOGIT, PI)),
    *(Case(*coordination(alpha), *rule) for rule in (BR, LOGIT) for alpha in (0.11, 0.15)),
    Case(*coordination(0.15), "`br`, ε=0.05", ng.BestResponse(), {"epsilon": 0.05}),
    *(Case(*coordination(alpha), *PI) for alpha in (0.05, 0.08, 0.11)),
    *(Case(*coordination(alpha), *FERMI) for alpha in (0.07, 0.11)),
    Case(*coordination(0.08), "`pi`, Φ=pair", ng.ProportionalImitation("pair")),
    Case("public goods", ng.PublicGoods(), *PI),
    Case(*AVERAGED, *PI),
    Case(*AVERAGED, "`fermi`, `async`", ng.Fermi(), {"update": "async"}),
    Case(*SNOWDRIFT, *LOGIT),
    Case(*SNOWDRIFT, *PI),
    Case(*DILEMMA, *PI),
    Case(*DILEMMA, *FERMI),
    Case(*BEST_SHOT, "`aspiration`, A=0.6", ng.Aspiration(0.6)),
    Case(*AVERAGED, "`aspiration`, A=0.8", ng.Aspiration(0.8)),
    Case(*DILEMMA, "`aspiration`, A=2", ng.Aspiration(2)),
    Case("any", ng.BestShot(), "`conformity`, ε=0.05, ρ0=0.7", ng.Conformity(), {"epsilon": 0.05, "rho0": 0.7}),
]


def entry(case: Case, networks: list[ng.Network]) -> str:
    """The simulated ρ∞, and that minus the prediction. A run that was cut short is compared at its last round."""
    runs = [
        ng.simulate(network, case.game, case.rule, seed=seed, max_rounds=MAX_ROUNDS, **case.options)
        for seed, network in enumerate(networks)
    ]
    ends = np.array([run.rho_inf for run in runs])
    marks = "†" * bool(ends.std(ddof=1) > SCATTERED) + "‡" * (not all(run.converged for run in runs))
    k, count = np.unique([network.degrees for network in networks], return_counts=True)
    degrees = theory.DegreeDistribution.from_counts(k, count)
    solved = theory.master_equations(degrees, case.game, case.rule, rounds=[MAX_ROUNDS], **case.options)
    if solved.rho_inf is None or solved.rho is None:
        return f"{ends.mean():.2f}{marks} unsettled"
    errors = ends - [solved.rho_inf if run.converged else solved.rho[0] for run in runs]
    error = round(errors.mean(), 3)
    spelled = f"{error:+.3f}".replace("-", "−") if error else "0.000"
    if abs(error) > TOLERANCE:
        spelled = f"**{spelled}** ±{errors.std(ddof=1) / REALIZATIONS**0.5:.3f}"
    return f"{ends.mean():.2f}{marks} {spelled}"


def main() -> None:
    ensembles = [[build(seed) for seed in range(REALIZATIONS)] for build in NETWORKS.values()]
    print("| game | rule |", " | ".join(NETWORKS), "|")
    print("|---" * (2 + len(NETWORKS)) + "|")
    for case in CASES:
        entries = (entry(case, networks) for networks in ensembles)
        print("|", " | ".join([case.game_name, case.rule_name, *entries]), "|", flush=True)


if __name__ == "__main__":
    main()
