"""The kernels for two actions, which visit only the players who may change. See docs/internals/engine.md."""
