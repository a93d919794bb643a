# The seeds whose commitment spreads furthest cooperate for ever. Give one of the two keys.
kind: best
count: null  # int ≥ 1: this many seeds, with the greatest reach
reach: null  # float in (0, 1]: the fewest seeds who reach this share
