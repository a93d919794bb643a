"""The three places where progress is shown: a log, a terminal and a notebook."""

import sys
from contextlib import suppress
from html import escape
from typing import Any

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from netgames.report.text import printable

# A closed terminal or pipe must not end hours of simulation.
_CLOSED = (OSError, ValueError)
_BAR_COLUMNS = 16


class Log:
    """Plain lines on stderr, and no status between them."""

    shows_status = False
    shows_points = True

    def __init__(self) -> None:
        self._stream = sys.stderr

    def write(self, line: str) -> None:
        with suppress(*_CLOSED):
            print(printable(line, self._stream), file=self._stream, flush=True)

    def show_status(self, text: str, share: float) -> None:
        pass

    def close(self) -> None:
        pass


class Terminal(Log):
    """A bar below the lines, which is gone at the end."""

    shows_status = True

    def __init__(self, console: Console) -> None:
        super().__init__()
        self._live = Live(
            console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
        )

    def write(self, line: str) -> None:
        with suppress(*_CLOSED):
            self._live.console.print(Text(printable(line, self._stream)), soft_wrap=True)

    def show_status(self, text: str, share: float) -> None:
        row = Table.grid(padding=(0, 1))
        status = Text(printable(text, self._stream))
        console = self._live.console
        status.truncate(console.width - _BAR_COLUMNS - 2, overflow="crop" if console.options.ascii_only else "ellipsis")
        row.add_row(ProgressBar(1, share, _BAR_COLUMNS), status)
        with suppress(*_CLOSED):
            if not self._live.is_started:
                self._live.start()
                # rich hides the cursor, and a killed process could not bring it back.
                console.show_cursor()
            self._live.update(row, refresh=True)

    def close(self) -> None:
        with suppress(*_CLOSED):
            self._live.stop()


class Notebook(Log):
    """One output that is updated in place, and keeps only the notes. rich's own would need ipywidgets."""

    shows_status = True
    shows_points = False

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._output: Any = None

    def write(self, line: str) -> None:
        self._lines.append(printable(line))
        self._show_notes()

    def show_status(self, text: str, share: float) -> None:
        bar = f'<progress value="{share:.3f}"></progress> {escape(printable(text))}'
        page = "\n".join([*map(escape, self._lines), bar])
        self._show({"text/plain": "\n".join([*self._lines, printable(text)]), "text/html": f"<pre>{page}</pre>"})

    def close(self) -> None:
        if self._output:
            self._show_notes()

    def _show_notes(self) -> None:
        self._show({"text/plain": "\n".join(self._lines)})

    def _show(self, data: dict[str, str]) -> None:
        # Only a kernel gets here, and it brings IPython.
        if self._output:
            self._output.update(data, raw=True)
        else:
            self._output = sys.modules["IPython.display"].display(data, raw=True, display_id=True)


def choose_display() -> Log:
    shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
    if hasattr(shell, "kernel"):
        return Notebook()
    console = Console(file=sys.stderr, force_jupyter=False)
    # FORCE_COLOR makes rich take a pipe for a terminal.
    return Terminal(console) if console.is_interactive and sys.stderr.isatty() else Log()
