"""What the terminal shows: progress on stderr, results on stdout."""

from netgames.report.console.progress import Progress
from netgames.report.console.results import print_results

__all__ = ["Progress", "print_results"]
