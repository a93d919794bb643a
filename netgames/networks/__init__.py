"""Networks: their form in memory, generators, and a cache."""

# Raise this whenever a seed gives another network, so that cached networks and stored results are not reused.
GENERATOR_VERSION = 2
