"""The vector instructions' own exp and log, against numpy's."""

import numpy as np
import pytest

from netgames.engine.native.elementary import exp, log
from netgames.engine.native.program import Program

RNG = np.random.default_rng(0)
SIZES = np.exp(RNG.uniform(-708, 709, 4000))
NEAR_ZERO = RNG.normal(size=4000) * 10.0 ** RNG.integers(-17, 0, 4000)
EXTREMES = [0, -0.0, 709.78, 709.79, -745.1, -745.2, np.inf, -np.inf, np.nan, 1e308, -1e308, 5e-324, 1, -1, 710, -746]


def compiled(function, values, width):
    program, results = Program(), np.empty_like(values)
    for first in program.range(0, values.size, width):
        program.array("results", float).store(first, function(program.array("values", float).load(first, width)))
    run = program.compile()
    run(run.addresses({"values": values, "results": results}))
    return results


@pytest.mark.parametrize(
    ("function", "reference", "values"),
    [
        (exp, np.exp, [RNG.uniform(-750, 712, 8000), NEAR_ZERO, SIZES, -SIZES, EXTREMES]),
        (log, np.log, [SIZES, 1 + NEAR_ZERO, RNG.random(8000), [1, 2**-53, 1 - 2**-53, 2**0.5] * 4]),
    ],
)
def test_to_the_last_digits_and_alike_at_any_width(function, reference, values):
    values = np.concatenate(values)
    results = compiled(function, values, 16)
    with np.errstate(over="ignore"):
        np.testing.assert_allclose(results, reference(values), rtol=1e-15, atol=1e-323)
    np.testing.assert_array_equal(results, compiled(function, values, 1))
