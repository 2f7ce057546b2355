"""The example notebook runs in a kernel, and is stored with its outputs."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from tests.places import ROOT

NOTEBOOK = ROOT / "docs" / "station.ipynb"
MOST_BYTES = 200_000
CELL_SECONDS = 600
"""Enough to compile the model on a slow machine."""


def outputs_of(notebook):
    return [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]


def kinds_of(notebook):
    """Such as a table, then a figure. A warning would add a stream."""
    return [[each.get("name") or sorted(each.data) for each in own] for own in outputs_of(notebook)]


@pytest.mark.slow
def test_the_notebook_runs_and_shows_what_is_stored(tmp_path, monkeypatch):
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))  # Not the user's own kernels and settings.
    stored, run = (nbformat.read(NOTEBOOK, 4) for _ in range(2))
    NotebookClient(run, timeout=CELL_SECONDS).execute(cwd=tmp_path)
    assert kinds_of(run) == kinds_of(stored)
    said = str(outputs_of(run))
    assert "image/png" in said and said.count("<Result of selective-maintenance. Feasible") == 2


def test_the_stored_notebook_is_small_and_names_no_machine():
    text = NOTEBOOK.read_text(encoding="utf-8")
    assert len(text) < MOST_BYTES and all(outputs_of(nbformat.reads(text, 4)))
    assert not re.search(r"[ \"'](/tmp|/home|/work|/Users|/var|[A-Z]:\\\\)", text)
