from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[1] / "examples/tour.ipynb"


@pytest.mark.slow
def test_the_example_notebook_runs(tmp_path):
    notebook = nbformat.read(NOTEBOOK, 4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [each for cell in notebook.cells for each in cell.get("outputs", ())]
    drawn = [
        each for each in outputs if "application/vnd.holoviews_exec.v0+json" in each.get("data", ())
    ]
    assert len(drawn) >= 4 and not any(each.get("name") == "stderr" for each in outputs)
