"""How large a run is. The presets are the full scale, and the quick one overrides them."""

SCALES = {
    "quick": "n up to 10⁴, 10 realizations a point",
    "full": "n up to 10⁶, 20 realizations a point",
}
_SWEEPS_SIZE = {"fig5a", "fig5b", "fig6a", "fig6b", "fig8", "claim5"}


def overrides(preset: str, scale: str) -> list[str]:
    """The words after `netgames` that run a preset at this scale."""
    words = [f"sweep={preset}"]
    if scale == "quick":
        words += ["topology.n=1000,10000"] * (preset in _SWEEPS_SIZE) + ["realizations=10"]
    return words


def command(preset: str, scale: str) -> str:
    return " ".join(["netgames", *overrides(preset, scale)])
