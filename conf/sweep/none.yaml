# @package _global_
# No preset: one point, or the lists given with -m.
