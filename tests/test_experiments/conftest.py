import shutil
from pathlib import Path

import pytest

from tests.test_experiments.test_studies.bowl import MODEL, STUDY


@pytest.fixture
def reports(monkeypatch):
    """The reports of the test's studies, which are kept as data and not drawn."""
    made = []
    monkeypatch.setattr(
        "experiments.studies.study.report_files", lambda report: made.append(report) or {}
    )
    return made


@pytest.fixture
def edited_evomaint(tmp_path_factory):
    """A folder for PYTHONPATH, with the same version of EvoMaint but for one line."""
    import genetic

    root, copy = Path(genetic.__file__).parents[1], tmp_path_factory.mktemp("edited")
    for name in ("operators", "genetic", "problems", "experiments"):
        shutil.copytree(root / name, copy / name, ignore=shutil.ignore_patterns("*.nb[ic]"))
    with (copy / "problems/common/components.py").open("a") as file:
        file.write("CORRECTED = True\n")
    return copy


@pytest.fixture
def study(cli):
    Path("model.py").write_text(MODEL)
    Path("study.toml").write_text(STUDY)
    return lambda *more: cli("compare", "study.toml", "--out", "out", "--json", *more)


@pytest.fixture
def template(cli):
    """Copy the template out, and give a function that edits its code."""
    assert cli("examples", "plugin-template", "--out", "mine").status == 0
    code = Path("mine/plugin-template.py")
    return lambda old, new: code.write_text(code.read_text().replace(old, new))
