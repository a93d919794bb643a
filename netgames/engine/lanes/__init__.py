"""The general engine: any game, rule and update, played as it is defined, for up to 32 points side by side.

Each point is a *lane* of a vector. The lanes share their network and their random draws, and each decides with its own
state and its own numbers. docs/internals/engine.md has the map.
"""
