"""For each claim, made-up points of its presets that agree with every part of it, or with none."""

from dataclasses import replace

import numpy as np

from netgames import SweepResult
from netgames.results.records import Theory
from tests.made_up import made_up_point, made_up_search, sweep_of

SF = {"topology": "sf", "topology.m": None}
ALPHAS = np.linspace(0.01, 0.2, 39).round(3).tolist()
ROUNDS = np.arange(50)


def point(rho, params=None, *, nash=True, welfare=0.0, metrics=None, theory=None, **fields):
    """Its realizations end at `rho`, a hair apart unless that is 0 or 1."""
    base = made_up_point(params, theory=False, rounds=5)
    count = base.params["realizations"]
    jitter = 1e-3 * np.cos(np.pi * np.arange(count))
    finals = rho + jitter * (0 < rho < 1)
    columns = {"rho_inf": finals, "rho_giant": finals, "welfare": welfare + jitter}
    columns |= {"nash": np.full(count, nash), "nash_giant": np.full(count, nash)}
    own = {"rho_inf": rho, "rho_inf_sem": finals.std() / count**0.5, "welfare": welfare, "nash_fraction": float(nash)}
    return replace(
        base,
        metrics=base.metrics | own | (metrics or {}),
        realizations=base.realizations | columns,
        theory=theory or base.theory,
        **fields,
    )


def said(**metrics):
    return Theory("1", {f"theory/{name}": value for name, value in metrics.items()})


def band(holds_a_half):
    return said(galeotti_tau=3, galeotti_low=0.4 if holds_a_half else 0.6, galeotti_high=0.7)


def curve(at, params=None, *, width=0.0, top=1.0, **options):
    """ρ leaves 0 at α = `at`, and takes `width` to reach `top`."""
    rise = [float(np.clip((alpha - at) / width, 0, 1)) if width else float(alpha > at) for alpha in ALPHAS]
    return [
        point(top * share, (params or {}) | {"alpha": alpha}, **options)
        for alpha, share in zip(ALPHAS, rise, strict=True)
    ]


def by_degree(shares, first=1):
    k = first + np.arange(len(shares))
    return {"k": k, "count": np.full(k.size, 1000), "rho": np.array(shares), "rho_sem": np.full(k.size, 1e-3)}


def claim1(agrees):
    return [[point(0.0 if agrees else 0.2, nash=not agrees)], [point(0.0, nash=False)]]


def claim2(agrees):
    mean_field = Theory("1", in_time={"round": ROUNDS, "mf_rho": 0.5 * 0.9**ROUNDS})
    simulated = {"round": ROUNDS, "rho": 0.5 * (0.9 if agrees else 0.93) ** ROUNDS}
    return [[point(0.0, theory=mean_field, trajectory=simulated)]]


def claim3(agrees):
    return [[point(1 / m if agrees else m / 50, {"topology.m": m}, nash=agrees) for m in (3, 9, 20)]]


def claim4(agrees):
    factors = {3: 0.92, 20: 0.98} if agrees else {3: 1.3, 20: 1.4}
    return [[point(factor / m, {"topology.m": m}, theory=said(mf_rho=1 / m)) for m, factor in factors.items()]]


def claim5(agrees):
    changes = [{"rho0": 0.9}, {"c": 0.8}, {"q": 0.5}, {"topology.n": 10_000}]
    return [[point(0.26), *(point(0.26 if agrees else 0.27, change) for change in changes)]]


def claim6(agrees):
    metrics = {"network/mean_degree": 7.45, "theta_inf": 0.29 if agrees else 0.2}
    er = [point(0.3, {"topology.m": 7.45}), point(0.2, {"topology.m": 9})]
    return [[*er, point(0.38 if agrees else 0.3, SF, metrics=metrics)]]


def claim7(agrees):
    return [[point(0.5, {"topology.m": m}, theory=band(m == 3 or not agrees)) for m in (3, 20)]]


def claim8(agrees):
    return [[point(0.3, rho_k=by_degree([1, 0.6, 0.3, 0] if agrees else [1, 0, 1, 0]))]]


def claim9(agrees):
    return [[point(0.3, nash=False), point(0.3, SF, nash=not agrees)]]


def claim10(agrees):
    theory = said(mf_alpha_c=0.11)
    starts = {5: 0.08, 9: 0.09, 20: 0.1} if agrees else {5: 0.11, 9: 0.13, 20: 0.15}
    densities = [each for m, at in starts.items() for each in curve(at, {"topology.m": m}, theory=theory)]
    return [curve(0.09, width=0 if agrees else 0.1, theory=theory), densities]


def claim11(agrees):
    return [[point(0.0)], [point(0.6, nash=not agrees)], [point(1.0)]]


def claim12(agrees):
    return [curve(0.05, SF, width=0.1, nash=False) if agrees else curve(0.05, SF, top=0.8)]


def claim13(agrees):
    """The search decides: on the grid, α_T is the same at the two smaller sizes."""
    starts = {10**3: 0.04, 10**4: 0.04, 10**5: 0.02 if agrees else 0.04}
    search = made_up_search({10**3: lambda alpha: alpha > 0.08, 10**4: lambda alpha: alpha > 0.04})
    return [[each for n, at in starts.items() for each in curve(at, SF | {"topology.n": n})], SweepResult(*search)]


def claim14(agrees):
    nash = {0.1: not agrees, 0.2: True}
    return [[point(1.0, {"alpha": alpha}, nash=flag, rho_k=by_degree([1], first=3)) for alpha, flag in nash.items()]]


def claim15(agrees):
    if agrees:
        return [curve(0.1, top=0.9), curve(0.05, SF, width=0.1)]
    return [curve(0.05, width=0.1, nash=False), curve(0.1, SF)]


def claim16(agrees):
    return [[point(0.5, theory=band(inside))] for inside in (agrees, not agrees, not agrees)]


def claim17(agrees):
    sizes = {10**3: [0.2, 0.4, 0.6, 0.8], 10**6: [0, 0.5, 1, 1] if agrees else [0.2, 0.6, 0.4, 0.8]}
    grid = [(network | {"topology.n": n}, shares) for network in ({}, SF) for n, shares in sizes.items()]
    return [[point(0.5, params, rho_k=by_degree(shares)) for params, shares in grid]]


def claim18(agrees):
    return [[point(0.38 + beta * (-0.1 if agrees else 0.1), {"topology.beta": beta}) for beta in (-0.2, 0, 0.2)]]


def claim19(agrees):
    widths = {beta: 0.06 + beta * (0.2 if agrees else -0.2) for beta in (-0.2, 0, 0.2)}
    return [[each for beta, width in widths.items() for each in curve(0.05, {"topology.beta": beta}, width=width)]] * 2


def claim20(agrees):
    welfare = {"pi": 0.1 if agrees else 0.9, "br": 0.5}
    grid = [{"game": game, "dynamics": rule} for game in ("best_shot", "coordination") for rule in welfare]
    return [[point(0.5, params, welfare=welfare[params["dynamics"]]) for params in grid]]


def result_of(points):
    return points if isinstance(points, SweepResult) else SweepResult(*sweep_of(list(points), ["alpha"]))


def results_for(claim, agrees):
    presets = globals()[f"claim{claim.number}"](agrees)
    return {name: result_of(points) for name, points in zip(claim.presets, presets, strict=True)}
