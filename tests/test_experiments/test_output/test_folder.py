"""A full disk, or a file that is open in Excel, costs no work."""

import errno
import json
import os
from pathlib import Path

import pytest

from experiments import Experiment, compare, load
from experiments.studies import store
from genetic import Solver
from tests.test_experiments.plant import contents, without_figures, write_plant
from tests.toys import Mixed

RUN = ("run", "plant.toml", "--json", "--out", "out", "--max-evaluations")


@pytest.fixture(autouse=True)
def plant(cli, monkeypatch):
    write_plant()
    without_figures(monkeypatch)


@pytest.fixture
def no_room(monkeypatch):
    """A set of texts. The disk is full for any file that has one."""
    texts, open_ = set(), Path.open

    class File:
        def __init__(self, file):
            self.file, self.flush, self.fileno = file, file.flush, file.fileno

        def __enter__(self):
            return self

        def __exit__(self, *_):
            self.file.close()

        def write(self, content):
            if any(text in content for text in texts):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            self.file.write(content)

    def opening(path, mode="r", *arguments, **options):
        file = open_(path, mode, *arguments, **options)
        return File(file) if mode == "wb" else file

    monkeypatch.setattr(Path, "open", opening)
    return texts


@pytest.fixture
def in_excel(monkeypatch):
    """A set of names, of files that can be neither replaced nor removed, as on Windows."""
    names = set()

    def guarded(function, target):
        def call(*arguments, **options):
            path = Path(arguments[target])
            if path.name in names and path.exists():
                raise PermissionError(errno.EACCES, "Access is denied", str(path))
            return function(*arguments, **options)

        return call

    monkeypatch.setattr(os, "replace", guarded(os.replace, 1))
    monkeypatch.setattr(os, "unlink", guarded(os.unlink, 0))
    return names


def test_the_checkpoint_goes_only_once_the_result_is_stored(cli, no_room):
    no_room.add(b'"stopped_by"')
    full = cli(*RUN, 200)
    (checkpoint,) = Path("out").glob("*.npz")
    assert full.status == 2 and "result.json: No space" in full.err
    assert f"{checkpoint} is kept" in full.err
    no_room.clear()
    again = cli(*RUN, 200)
    assert again.status == 0 and again.json["history"][:-1] == full.json["history"][:-1]
    assert again.json["evaluations"] == 200 and not checkpoint.exists()


def test_with_no_room_at_all_the_result_is_printed(cli, no_room):
    no_room.add(b"")
    full = cli(*RUN, 200)
    assert full.status == 2 and full.json["feasible"] and "Nor is the search" in full.err


def test_a_disk_that_fills_halfway_leaves_the_earlier_result_whole(cli, no_room):
    cli(*RUN, 100)
    before = contents("out")
    no_room.add(b"[solver]")
    assert "earlier results are unchanged" in cli(*RUN, 200, "--overwrite").err
    assert contents("out").items() >= before.items()


def test_a_report_that_finds_no_room_can_be_made_later(cli, no_room):
    cli(*RUN, 100)
    earlier = Path("out/plan.csv").read_bytes()
    no_room.add("\N{BYTE ORDER MARK}".encode())
    full = cli(*RUN, 300, "--overwrite")
    assert full.status == 2 and "evomaint report out" in full.err
    no_room.clear()
    assert cli("report", "out", "--json").json == full.json
    assert Path("out/plan.csv").read_bytes() != earlier


@pytest.mark.slow
def test_an_open_file_costs_neither_the_result_nor_any_other_file(cli, in_excel):
    cli(*RUN, 100)
    before = contents("out")
    in_excel.add("plan.csv")
    done = cli(*RUN, 300, "--overwrite")
    assert done.status == 0 and "plan.csv is open" in done.err and "plan.new.csv" in done.err
    assert json.loads(Path("out/result.json").read_text()) == done.json
    assert contents("out")["report.html"] != before["report.html"]
    new = contents("out")["plan.new.csv"]
    assert contents("out")["plan.csv"] == before["plan.csv"] != new
    in_excel.clear()
    cli("report", "out")
    assert contents("out")["plan.csv"] == new and "plan.new.csv" not in contents("out")


def test_a_report_never_touches_a_plan_that_is_being_edited(cli, in_excel):
    cli(*RUN, 100)
    Path("out/plan.csv").write_text("mine")
    in_excel.add("plan.csv")
    done = cli("report", "out")
    assert (done.status, done.err, Path("out/plan.csv").read_text()) == (0, "", "mine")


def test_an_open_file_of_an_earlier_report_is_removed_later(cli, in_excel):
    front = load("jobs-3", {"problem.objectives": ["makespan", "maintenance_cost"]})
    front.save(front.solve(), "out")
    in_excel.add("front.csv")
    done = cli(*RUN, 100, "--overwrite")
    assert done.status == 0 and "front.csv is open" in done.err
    in_excel.clear()
    assert cli("report", "out").status == 0 and "front.csv" not in contents("out")


@pytest.mark.slow
def test_a_study_gives_its_answer_with_its_tables_open(cli, in_excel, monkeypatch):
    monkeypatch.setattr("experiments.output.charts.render.render", lambda *_: {"svg": b""})
    study = ("compare", "plant.toml", "--max-evaluations", 30, "--out", "out", "--json")
    study += ("--set", "compare.variants=[{name='a'}, {name='b', population=6}]")
    cli(*study, "--set", "compare.seeds=1")
    tables = {path.name for path in Path("out").glob("*.csv")}
    in_excel.update(tables, ["report.html"])
    done = cli(*study, "--set", "compare.seeds=2")
    assert done.status == 0 and json.loads(Path("out/summary.json").read_text()) == done.json
    assert tables and all(Path("out", name).with_suffix(".new.csv").exists() for name in tables)
    assert Path("out/report.new.html").exists()


@pytest.mark.slow
@pytest.mark.usefixtures("sketches")
def test_a_studys_checkpoint_outlives_a_failure_to_store_its_run(tmp_path, monkeypatch):
    def full_disk(path, content):
        if path.parent.name == "runs":
            raise OSError(28, "No space left on device")
        write(path, content)

    write = store.write_whole
    monkeypatch.setattr("genetic.checkpoints.checkpoint.SECONDS_BETWEEN_WRITES", 0)
    experiment = Experiment(Mixed(), Solver(max_evaluations=200))
    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(store, "write_whole", full_disk)
        compare(experiment, tmp_path, {"seeds": 2})
    assert len(list(tmp_path.glob("runs/*.npz"))) == 1
    compare(experiment, tmp_path, {"seeds": 2})
    assert not list(tmp_path.glob("runs/*.npz"))
