from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

pytestmark = pytest.mark.slow

CELLS = {
    "setup": """
import sys, threading
from netgames.runner.console import Progress
from netgames.report.views import SweepResult
from tests.made_up import made_up_point, made_up_sweep
result = SweepResult(*made_up_sweep())
""",
    "progress": """
def work():
    progress.start_points({"<b>point": 4})
    progress.finish_realizations(2)
    progress.refresh()
    progress.note("a note")
    progress.finish_point("<b>point", made_up_point())

with Progress() as progress:
    progress.expect(1)
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
""",
    "result": "result",
    "figure": "result.plot()",
    "modules": "{'matplotlib.pyplot', 'mlflow', 'ipywidgets'} & set(sys.modules)",
    "pyplot": "import matplotlib.pyplot as plt\nplt.close(plt.figure())",
    "figure beside pyplot": "result.points[0].plot()",
}


def test_a_real_kernel_shows_progress_a_table_and_each_figure_once():
    updates = []

    class Client(NotebookClient):
        def process_message(self, message, *place):
            updates.append(message["content"].get("data", {}).get("text/html", ""))
            return super().process_message(message, *place)

    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(text) for text in CELLS.values()])
    Client(notebook, timeout=300, resources={"metadata": {"path": Path(__file__).parents[2]}}).execute()
    shown = {
        name: [output.get("data") for output in cell.outputs] for name, cell in zip(CELLS, notebook.cells, strict=True)
    }
    assert any('<progress value="0.500">' in page and "&lt;b&gt;point" in page for page in updates)
    assert shown["progress"] == [{"text/plain": "a note"}]
    assert "<td" in shown["result"][0]["text/html"] and shown["modules"] == [{"text/plain": "set()"}]
    for name in ("figure", "figure beside pyplot"):
        (output,) = shown[name]
        assert "image/png" in output and "text/html" not in output
