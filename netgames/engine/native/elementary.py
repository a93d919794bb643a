"""exp and log in vector instructions, good to the last digit or two. The C library would take one lane at a time."""

import math

import numpy as np

from netgames.engine.native.vectors import REAL, Vector, intrinsic, where

_ROUNDER = 1.5 * 2**52  # adding it rounds to a whole number, which then stands in the lowest bits
_LN2_HIGH, _LN2_LOW = math.log(2), 2.3190468138462996e-17
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


def exp(x: Vector) -> Vector:
    """2ⁿ·e^r, with |r| ≤ ln 2 / 2."""
    x = where(x > 710, 710, where(x < -746, -746, x))
    shifted = _fused(x, 1 / math.log(2), _ROUNDER)
    n, whole = shifted - _ROUNDER, shifted.view(np.int64) - int(np.float64(_ROUNDER).view(np.int64))
    r = _fused(n, -_LN2_LOW, _fused(n, -_LN2_HIGH, x))
    half = whole >> 1  # 2ⁿ itself may be out of range
    series = _polynomial(r, [1 / math.factorial(power) for power in range(14)])
    return series * (half + 1023 << 52).view(REAL) * (whole - half + 1023 << 52).view(REAL)


def log(x: Vector) -> Vector:
    """Of a normal, positive x = 2ⁿ·m with √½ ≤ m < √2, from log m = 2·artanh((m − 1)/(m + 1))."""
    n = x.view(np.int64) - _SQRT_HALF_BITS >> 52
    m = (x.view(np.int64) - (n << 52)).view(REAL)
    ratio = (m - 1) / (m + 1)
    series = _polynomial(ratio * ratio, [2 / power for power in range(1, 22, 2)])
    return _fused(n.astype(np.int32).astype(REAL), math.log(2), ratio * series)


def _polynomial(x: Vector, coefficients: list[float]) -> Vector:
    *lower, next_highest, highest = coefficients
    total = _fused(x, highest, next_highest)
    for coefficient in reversed(lower):
        total = _fused(total, x, coefficient)
    return total


def _fused(a: Vector, b: Vector | float, c: Vector | float) -> Vector:
    """a·b + c with one rounding, on every processor."""
    return intrinsic("fma", a, b, c)
