"""The keys that are not read as one number or word of the model."""

GROUPS = ("game", "dynamics", "topology", "start", "players", "minority")
# `minority` has no folder of its own, and takes an option of dynamics. This is what Hydra calls that.
HYDRAS_MINORITY = "dynamics@minority"
# A list is one value of these. For any other key of netgames it is an axis in Python, and a mistake in a command.
# Each has its depth.
LISTS = {"topology.columns": 1, "game.actions": 1, "game.payoffs": 2, "start.shares": 1, "paired": 1, "figure.y": 1}
# The keys under these are the user's to name, and need no +.
OPEN_SECTIONS = ("measures", "tracking.tags")
# Taken as typed, with any comma, bracket or accent. So are the paths of `results.params.is_path`.
NAMES = ("output_dir", "tracking.uri", "tracking.experiment")
PROSE = ("tracking.run_name", "tracking.note", "tracking.tags.")
# They hold for the whole command, and cannot be swept.
OPTIONS: tuple[str, ...] = ("output_dir", "threads", "force", "plots", "tracking", "theory", "animate", "equilibria")
OPTIONS += ("search", "ramp", "paired", "figure")
SEARCH = ("search.key", "search.action", "search.low", "search.high", "search.tolerance", "search.budget")


def param_of(key: str) -> str:
    """The param that shows a swept key's values."""
    return "alpha" if key == "alpha_over_alpha_c" else key
