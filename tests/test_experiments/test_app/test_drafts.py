import pytest

from experiments import load
from experiments.app import drafts
from genetic import InputError
from tests.test_experiments.test_app.plant import TABLES
from tests.test_experiments.test_reading.sheets import workbook
from tests.test_experiments.test_reading.test_workbook import SETTINGS

JOBS = b'extends = "jobs-3"\n[problem]\njobs = "data/jobs.csv"'


def test_uploads_bring_their_tables():
    draft = drafts.from_uploads(
        {"mine.toml": JOBS, "jobs.csv": "name;duration\nSão;1,5".encode("cp1252")}
    )
    assert draft.document["problem"]["jobs"] == [{"name": "São", "duration": 1.5}]
    with pytest.raises(InputError, match=r"jobs\.csv: row 2, column duration"):
        drafts.from_uploads({"mine.toml": JOBS, "jobs.csv": b"name,duration\nJ,-1"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[problem]\nkind = "{here}/evil.py:Evil"', "plug-in code"),
        ('[problem]\nkind = "evil:Evil"', "plug-in code"),
        ('extends = "plugin-template"', "plug-in code"),
        (
            'extends = "jobs-3"\n[solver]\nmutation = ["swap", {{ name = "{here}/evil.py:Evil" }}]',
            "plug-in code",
        ),
        ('extends = "jobs-3"\n[problem]\njobs = "{here}/secret.csv"', "upload 'secret.csv' too"),
        ('extends = "jobs-3"\n[problem]\nrepair = "{here}/secret.json"', "may not name paths"),
        ('extends = "jobs-3"\n[solver]\nstart = "{here}/secret.json"', "may not name paths"),
        ('extends = "{here}/secret"', "only a bundled example"),
        ("# {big}", "larger than the limit"),
    ],
)
def test_uploads_reach_neither_code_nor_paths(text, message, tmp_path):
    (tmp_path / "evil.py").write_text("raise KeyboardInterrupt")
    (tmp_path / "secret.csv").write_text("name,duration\nJ,1")
    (tmp_path / "secret.json").write_text("{}")
    with pytest.raises(InputError, match=message):
        drafts.from_uploads({"a.toml": text.format(here=tmp_path, big="x" * 11_000_000).encode()})


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["kind", "evil.py:Evil"], "plug-in code"),
        (["jobs.file", "../secret.csv"], "upload 'secret.csv' too"),
    ],
)
def test_nor_does_a_workbook(row, message):
    settings = [each for each in SETTINGS if each[0] != row[0]]
    with pytest.raises(InputError, match=message):
        drafts.from_uploads({"a.xlsx": workbook(settings=[*settings, row])})


def test_tables_alone_tell_their_kind_and_what_is_left_unread():
    book = drafts.from_uploads({"mine.xlsx": workbook(**TABLES, Budget=[["total"], [500]])})
    assert (book.name, book.kind.kind) == ("mine", "selective-maintenance")
    assert "nothing is read from 'Budget'" in book.warnings
    texts = {
        f"{name}.csv": "\n".join(";".join(map(str, row)) for row in rows).encode()
        for name, rows in TABLES.items()
    }
    assert drafts.from_uploads(texts).document == book.document


def test_tables_that_fit_no_kind_are_refused():
    with pytest.raises(InputError, match="has no sheet 'settings'"):
        drafts.from_uploads({"mine.xlsx": workbook(components=TABLES["components"])})
    with pytest.raises(
        InputError, match=r"mine\.xlsx and actions\.csv both have a table 'actions'"
    ):
        drafts.from_uploads({"mine.xlsx": workbook(**TABLES), "actions.csv": b"name"})


@pytest.mark.parametrize("name", ["station", "fleet-5-front", "wind-gearbox"])
def test_a_downloaded_workbook_gives_the_same_experiment(name):
    book = drafts.workbook_of(experiment := load(name))
    assert drafts.from_uploads({"a.xlsx": book}).document == experiment.resolved()
