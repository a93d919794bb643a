"""What a caller may pass as `seed`."""

import secrets

import numpy as np

from netgames.errors import check_integer

Seed = int | np.random.Generator | None
_BITS = 47  # a spreadsheet keeps 15 digits, and a drawn seed is recorded there


def as_seed(seed: Seed) -> int:
    """None draws a fresh seed. A generator gives its next one, so that successive calls differ."""
    if seed is None:
        return secrets.randbits(_BITS)
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**_BITS))
    return check_integer("seed", seed, at_most=2**128)
