import re

import nbformat
import pytest
from conftest import ROOT
from nbclient import NotebookClient

every_notebook = pytest.mark.parametrize(
    "path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def has_figure(notebook):
    return any("image/png" in output.get("data", {}) for output in outputs(notebook))


@every_notebook
def test_notebook_runs_and_draws(path, tmp_path):
    client = NotebookClient(nbformat.read(path, 4), timeout=300, resources={"metadata": {"path": tmp_path}})
    assert has_figure(client.execute())


@every_notebook
def test_notebook_is_stored_with_a_figure_and_no_path_of_a_machine(path):
    notebook = nbformat.read(path, 4)
    assert has_figure(notebook)
    for output in outputs(notebook):
        text = output.get("text", "") + output.get("data", {}).get("text/plain", "")
        assert not re.search(r"(?<![\w°])/\w+/\w|\b[A-Z]:\\", text)
