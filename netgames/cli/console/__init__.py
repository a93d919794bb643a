"""What the terminal shows: progress on stderr, results on stdout."""

from netgames.cli.console.progress import Progress
from netgames.cli.console.results import print_results

__all__ = ["Progress", "print_results"]
