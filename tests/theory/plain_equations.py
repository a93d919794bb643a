"""The master equations as they are printed, solved by scipy, to test against."""

import itertools
import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.stats import binom


def one_type(law, tables, rho0, times):
    """Gleeson (2013). Rolling is safe since nothing leaves s = 0 or s = k outwards."""
    k, s, (f, r) = tables.k, tables.s, tables.switch.T
    p = np.repeat(law.p, law.k + 1)

    def rate(links, chance, shares):
        return (p * links * chance) @ shares / ((p * links) @ shares + 1e-14)

    def moves(shares, up, down):
        rising, falling = up * (k - s) * shares, down * s * shares
        return np.roll(rising, 1) - rising + np.roll(falling, -1) - falling

    def derivative(_, state):
        d, c = state.reshape(2, -1)
        dd = -f * d + r * c + moves(d, rate(k - s, f, d), rate(k - s, r, c))
        dc = f * d - r * c + moves(c, rate(s, f, d), rate(s, r, c))
        return np.concatenate([dd, dc])

    start = np.outer([1 - rho0, rho0], binom.pmf(s, k, rho0)).ravel()
    states = solve_ivp(derivative, (0, times[-1]), start, t_eval=times, rtol=1e-8, atol=1e-12).y
    d, c = states.reshape(2, k.size, -1)
    u = (p * (tables.gain[:, 0] > 0)) @ d + (p * (tables.gain[:, 1] > 0)) @ c
    return p @ c, u, np.add.reduceat(c[:, -1], tables.first_row)


def imitation_by_type(law, types, game, f, epsilon, rho0, times):
    """ρ(t), where a cell is a player's type a and its count n[b, y] of neighbours of type b and action y."""
    chances = np.outer(np.bincount(types, law.w), [1 - rho0, rho0]).ravel()
    cells, start = [], []
    for k, p, a in zip(law.k, law.p, types, strict=True):
        for n in itertools.product(range(k + 1), repeat=4):
            if sum(n) == k:
                cells.append((a, *n))
                start.append(p * math.factorial(k) * math.prod(chances**n / [math.factorial(j) for j in n]))
    a, n = np.array(cells)[:, 0], np.array(cells)[:, 1:].reshape(-1, 2, 2)
    k, s = n.sum(axis=(1, 2)), n[:, :, 1].sum(axis=1)
    payoff = [game.payoff(np.full_like(s, x), s, k) for x in (0, 1)]
    copies = [(1 - 2 * epsilon) * f(payoff[x][:, None], payoff[1 - x]) for x in (0, 1)]
    kinds = list(itertools.product((0, 1), repeat=2))
    switched = {}
    for b, y in kinds:
        after = n.copy()
        after[:, b, y], after[:, b, 1 - y] = n[:, b, y] - 1, n[:, b, 1 - y] + 1
        switched[b, y] = (a[:, None] == a) & (n[:, None] == after).all(axis=(2, 3))

    def derivative(_, state):
        m = state.reshape(2, -1)

        def neighbour(x, b, y):
            """[c, c']: the chance that such a neighbour of a player in c is in c'."""
            weights = (a == b) * m[y] * n[:, a, x].T
            return weights / weights.sum(axis=1, keepdims=True)

        g = {(x, b): (neighbour(x, b, 1 - x) * copies[x]).sum(axis=1) for x, b in kinds}
        r = [epsilon + sum(n[:, b, 1 - x] * g[x, b] for b in (0, 1)) / k for x in (0, 1)]
        change = np.array([r[1] * m[1] - r[0] * m[0], r[0] * m[0] - r[1] * m[1]])
        for x, (b, y) in itertools.product((0, 1), kinds):
            known = (copies[y].T - np.array([g[y, 0], g[y, 1]])[a]) / k
            leaving = m[x] * n[:, b, y] * (neighbour(x, b, y) * (r[y] + (x != y) * known)).sum(axis=1)
            change[x] += switched[b, y] @ leaving - leaving
        return change.ravel()

    states = solve_ivp(
        derivative, (0, times[-1]), np.outer([1 - rho0, rho0], start).ravel(), t_eval=times, rtol=1e-7, atol=1e-10
    ).y
    return states[len(cells) :].sum(axis=0)
