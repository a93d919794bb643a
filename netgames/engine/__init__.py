"""The simulator. docs/internals/engine.md is its map."""

# Raise this if the numbers for a seed change on every path, and else only the version in `paths.PATHS`.
KERNEL_VERSION = 1
# Raise this when the plateau test stops elsewhere. Stored results are kept, and marked as older.
PLATEAU_VERSION = 2
