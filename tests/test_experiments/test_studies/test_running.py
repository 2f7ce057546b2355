import errno
import math
import os
import subprocess
from pathlib import Path

import pytest

from experiments import Experiment, compare, load
from experiments.studies.cases import Case
from experiments.studies.jobs import Job, perform
from genetic import Solver, solve
from tests.processes import COMMAND, wait_until
from tests.test_experiments.test_studies.bowl import MODEL, values
from tests.toys import Mixed

pytestmark = pytest.mark.slow


def stamps():
    return {path.name: path.stat().st_mtime_ns for path in Path("out/runs").glob("*.json")}


@pytest.mark.usefixtures("only_svg")
def test_a_comparison_resumes_grows_and_notices_changes(study, cli):
    first = study().json
    small, large = values(first)
    (pair,) = first["pairs"]
    assert pair["p_value"] == pytest.approx(2 / math.comb(10, 5)) and max(small) < min(large)
    assert (pair["a"], pair["a12"], first["variants"][0]["median"]) == (
        "small",
        1,
        sorted(small)[2],
    )
    assert "'small' is best" in first["verdict"]
    alone = load("study.toml", {"solver.population": 10, "solver.seed": 3}).solve()
    assert alone.objectives["depth"] == small[3]

    before = stamps()
    damaged = Path("out/runs", next(iter(before)))
    damaged.write_bytes(damaged.read_bytes()[:40])
    grown = study("--set", "compare.seeds=6")
    assert "9 of 12" in grown.err
    assert [own[:5] for own in values(grown.json)] == [small, large]
    assert len(before.items() & stamps().items()) == 9

    Path("model.py").write_text(MODEL.replace("float(abs", "100 + float(abs"))
    changed = study()
    assert "inputs have changed" in changed.err
    assert values(changed.json)[0] == [value + 100 for value in small]

    page = Path("out/report.html").read_text()
    Path("model.py").unlink()
    Path("out/report.html").unlink()
    assert cli("report", "out", "--json").json == changed.json
    assert Path("out/report.html").read_text() == page


@pytest.mark.usefixtures("sketches")
def test_failing_runs_and_dying_workers_rank_last_and_do_not_end_the_study(study):
    faults = '{name="error", mutation="model.py:Fault"}, '
    faults += '{name="crash", mutation={name="model.py:Fault", fatal=true}}'
    Path("problems.py").write_text("raise SystemExit('shadowed')")
    Path("model.py").write_text(MODEL.replace("time.sleep(", "assert genes[0]; time.sleep("))
    done = study(
        "--traceback",
        "--workers",
        2,
        "--set",
        "compare.seeds=1",
        "--set",
        f'compare.variants=[{faults}, {{name="sound"}}]',
    )
    error, crash, sound = (variant["runs"][0] for variant in done.json["variants"])
    assert done.status == 4 and sound["feasible"] and "lost their worker" in done.err
    assert "ZeroDivisionError" in error["error"] and "model.py, line" in error["error"]
    assert "died" in crash["error"]
    assert [pair["a12"] for pair in done.json["pairs"]] == [0.5, 0, 0]
    # The traces come home, of an error that ends a run and of one that only ranks a plan last.
    assert ", in mutate\n" in done.err and ", in evaluate_one\n" in done.err
    assert "<dynamic-code>" not in done.err
    assert not any("Traceback" in path.read_text() for path in Path("out").glob("**/*.json"))


@pytest.mark.usefixtures("sketches")
def test_a_killed_study_resumes_to_the_same_results(study):
    slow = ("--set", "problem.pause=0.001")
    with subprocess.Popen([COMMAND, "compare", "study.toml", "--out", "out", *slow]) as process:
        wait_until(lambda: len(stamps()) >= 2)
        refused = study(*slow)
        process.kill()
    assert refused.status == 2 and "in use by another command" in refused.err
    resumed = study(*slow, "--workers", 2)
    assert "Resuming" in resumed.err
    assert values(resumed.json) == values(compare(load("study.toml"), "unbroken"))


@pytest.mark.usefixtures("sketches")
def test_a_failing_write_loses_nothing_that_was_stored(study, monkeypatch):
    written = []

    def fill_up(_):
        if len(written) >= 4:
            raise OSError(errno.ENOSPC, "No space left on device")
        written.append(1)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fill_up)
        done = study()
    assert done.status == 2 and "No space left" in done.err and "out/runs" in done.err
    assert len(os.listdir("out/runs")) == 3  # noqa: PTH208
    assert "3 of 10" in study().err


def test_a_runs_checkpoint_that_does_not_fit_is_dropped(tmp_path):
    path, experiment = tmp_path / "state.npz", Experiment(Mixed(), Solver(max_evaluations=50))
    solve(Mixed(), {"seed": 9}, checkpoint=path, callback=lambda _: True)
    job = Job(Case.of(experiment), 0)
    run = perform(job, path)
    assert not run.error and run.solution == perform(job, None).solution
