"""The simulator: numba kernels, the tests that stop a realization, and `simulate`."""

# Raise this whenever the numbers for a seed change, so that stored results are not mixed.
KERNEL_VERSION = 1
