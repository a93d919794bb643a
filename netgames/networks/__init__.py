"""Networks: their form in memory, generators, a cache, and readers of files."""

# Raise this whenever a seed gives another network, so that cached networks and stored results are not reused.
GENERATOR_VERSION = 2
