"""The loops of the master equations.

Arrays of shape (rows, 2) follow `Tables`: a row for each (k, s), a column for each action. `shares` holds D and C,
`links[row, z]` counts the neighbours with action z, and `rates[x, z]` is how fast such a neighbour of a player with
action x switches: [[a, b], [a', b']]. Nothing flows from one degree to the next, as `links` is 0 where they meet.
"""

import numba
import numpy as np

from netgames.arrays import FloatArray

_compiled = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "reassoc"})
# Added to the denominators, which go to zero at rest. Negative shares, which are integration error, count as zero.
_GUARD = 1e-30


@_compiled
def neighbour_rates(
    shares: FloatArray, switch: FloatArray, ends: FloatArray, rates: FloatArray, totals: FloatArray
) -> None:
    """Fill `rates` and their denominators `totals`, where `ends` is P(k)·links."""
    for x in range(2):
        for z in range(2):
            switching, total = 0.0, 0.0
            for row in range(len(shares)):
                weight = ends[row, x] * max(shares[row, z], 0.0)
                switching += weight * switch[row, z]
                total += weight
            totals[x, z] = total + _GUARD
            rates[x, z] = switching / totals[x, z]


@_compiled
def flow(shares: FloatArray, switch: FloatArray, links: FloatArray, rates: FloatArray, out: FloatArray) -> None:
    """dD/dt and dC/dt."""
    last = len(shares) - 1
    for row in range(last + 1):
        below, above = max(row - 1, 0), min(row + 1, last)
        joining = switch[row, 0] * shares[row, 0] - switch[row, 1] * shares[row, 1]
        for x in range(2):
            up = (row > 0) * links[below, 0] * shares[below, x] - links[row, 0] * shares[row, x]
            down = (row < last) * links[above, 1] * shares[above, x] - links[row, 1] * shares[row, x]
            out[row, x] = (2 * x - 1) * joining + rates[x, 0] * up + rates[x, 1] * down


@_compiled
def factor(shift: float, switch: FloatArray, links: FloatArray, rates: FloatArray, pivots: FloatArray) -> None:
    """Eliminate shift·I − B, where B is the flow at fixed rates, and keep the inverse of each 2×2 pivot.

    B is block tridiagonal and its columns sum to zero, so the rows need no exchanges.
    """
    i00 = i01 = i10 = i11 = 0.0
    for row in range(len(switch)):
        trips = links[max(row - 1, 0), 0] * links[row, 1]
        p00 = shift + switch[row, 0] + rates[0, 0] * links[row, 0] + rates[0, 1] * links[row, 1]
        p11 = shift + switch[row, 1] + rates[1, 0] * links[row, 0] + rates[1, 1] * links[row, 1]
        p00 -= trips * rates[0, 0] * rates[0, 1] * i00
        p11 -= trips * rates[1, 0] * rates[1, 1] * i11
        p01 = -switch[row, 1] - trips * rates[0, 0] * rates[1, 1] * i01
        p10 = -switch[row, 0] - trips * rates[1, 0] * rates[0, 1] * i10
        scale = 1 / (p00 * p11 - p01 * p10)
        i00, i01, i10, i11 = p11 * scale, -p01 * scale, -p10 * scale, p00 * scale
        pivots[row, 0], pivots[row, 1], pivots[row, 2], pivots[row, 3] = i00, i01, i10, i11


@_compiled
def substitute(pivots: FloatArray, links: FloatArray, rates: FloatArray, values: FloatArray) -> None:
    """Replace `values` by (shift·I − B)⁻¹·values."""
    d = c = 0.0
    for row in range(len(values)):
        inflow = links[max(row - 1, 0), 0]
        d, c = values[row, 0] + inflow * rates[0, 0] * d, values[row, 1] + inflow * rates[1, 0] * c
        d, c = pivots[row, 0] * d + pivots[row, 1] * c, pivots[row, 2] * d + pivots[row, 3] * c
        values[row, 0], values[row, 1] = d, c
    for row in range(len(values) - 2, -1, -1):
        d, c = links[row + 1, 1] * rates[0, 1] * d, links[row + 1, 1] * rates[1, 1] * c
        d, c = (
            values[row, 0] + pivots[row, 0] * d + pivots[row, 1] * c,
            values[row, 1] + pivots[row, 2] * d + pivots[row, 3] * c,
        )
        values[row, 0], values[row, 1] = d, c


@_compiled
def coupling(
    shares: FloatArray,
    switch: FloatArray,
    links: FloatArray,
    ends: FloatArray,
    rates: FloatArray,
    totals: FloatArray,
    effects: np.ndarray,
    gradients: np.ndarray,
) -> None:
    """For each of the four rates, fill ∂flow/∂rate and ∂rate/∂shares. Both are (4, rows, 2) and start at zero."""
    for x in range(2):
        for z in range(2):
            effect, gradient, scale = effects[2 * x + z], gradients[2 * x + z], 1 / totals[x, z]
            for row in range(len(shares)):
                if links[row, z] > 0:
                    effect[row, x] -= links[row, z] * shares[row, x]
                    effect[row + 1 - 2 * z, x] += links[row, z] * shares[row, x]
                if shares[row, z] > 0:
                    gradient[row, z] = ends[row, x] * (switch[row, z] - rates[x, z]) * scale
