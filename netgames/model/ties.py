"""When two payoffs count as equal."""

# Payoffs closer than this, relative to their size, differ only by rounding.
TIE_TOLERANCE = 1e-12


def rounding_limit(k: float) -> float:
    """The most that is put down to terms that cancelled, however large they seem: a huge payoff may be a penalty."""
    return max(1e-7, 1e-10 * k)
