"""What the terminal shows: progress on stderr, results on stdout."""

from netgames.runner.console.progress import Progress
from netgames.runner.console.results import print_results

__all__ = ["Progress", "print_results"]
