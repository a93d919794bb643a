"""The simulator: numba kernels, the tests that stop a realization, and `simulate`."""

# Raise this whenever the numbers for a seed change, so that stored results are not mixed.
KERNEL_VERSION = 1
# Raise this when the plateau test stops elsewhere. Stored results are kept, and marked as older.
PLATEAU_VERSION = 2
