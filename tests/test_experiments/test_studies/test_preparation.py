"""What happens before a study's first run, and how it ends when workers die."""

from contextlib import nullcontext
from pathlib import Path

import pytest

from experiments import Experiment, compare, sweep
from genetic import InputError
from tests.test_experiments.test_studies.bowl import MODEL, STUDY, Bowl


@pytest.mark.parametrize(
    ("study", "settings", "count"),
    [
        (sweep, {"vary": {"problem.unit": list(range(2001))}}, "2,001 scenarios"),
        (
            sweep,
            {"grid": {"problem.unit": list(range(2000))}, "scenarios": [{"problem.unit": 1}]},
            "2,001 scenarios",
        ),
        (
            compare,
            {"grid": {"population": list(range(2, 1003))}, "variants": [{}, {}]},
            "2,002 var",
        ),
        (compare, {"seeds": 40_000}, "120,000 runs"),
    ],
)
def test_too_large_a_study_is_refused_before_anything_is_built(study, settings, count, tmp_path):
    built = []

    class Counted(Bowl):
        def setup(self):
            built.append(self)

    more = {"problems": ["never-read.toml"]} if study is compare else {}
    with pytest.raises(InputError, match=count):
        study(Experiment(Counted()), tmp_path, settings | more)
    assert len(built) == 1


@pytest.fixture
def files(cli):
    Path("model.py").write_text(MODEL)
    Path("study.toml").write_text(STUDY + '[sweep]\nvary = { "problem.centre" = [1, 2, 4] }')


@pytest.mark.slow
@pytest.mark.parametrize(("command", "cases"), [("compare", 2), ("sweep", 3)])
def test_preparation_shows_progress(command, cases, cli, files, reports, monkeypatch):
    lines = []
    bar = nullcontext(lambda _, line: lines.append(line))
    monkeypatch.setattr("experiments.output.progress.progress_bar", lambda *_: bar)
    cli(command, "study.toml", "--max-evaluations", 10)
    assert lines[:cases] == [f"preparing, {done} of {cases}" for done in range(cases)]
    assert lines[-1] == "writing the report"


@pytest.mark.slow
def test_a_sweep_whose_base_case_kills_its_worker_says_so(cli, files):
    fatal = 'solver.mutation={name="model.py:Fault", fatal=true}'
    done = cli("sweep", "study.toml", "--workers", 2, "--set", fatal)
    assert done.status == 4 and "worker process died" in done.err


@pytest.mark.parametrize(
    ("command", "change", "message"),
    [
        (
            "compare",
            'compare.variants=[{name="a", populaton=3}]',
            "variant 'a'.populaton: unknown key",
        ),
        ("compare", 'compare.variants=[{name="a"}, {name="a"}]', "duplicate name 'a'"),
        ("compare", 'compare.grid={algorithm=["milp"]}', "no linear model"),
        ("compare", "compare.seeds=0", "compare.seeds"),
        ("sweep", 'sweep.vary={"problem.due_dat"=[1]}', "did you mean 'due_date'"),
        ("sweep", 'sweep.vary={"problem.due_date"=[1, -1]}', "scenario 'due_date=-1'"),
        ("sweep", 'sweep.vary={"problem.jobs"=["+1%"]}', "percentage needs a number"),
        ("sweep", "solver.seed=1", "needs vary, grid or scenarios"),
    ],
)
def test_a_bad_study_is_refused_before_it_starts(cli, command, change, message):
    done = cli(command, "jobs-3", "--set", change, "--out", "out")
    assert done.status == 2 and message in done.err and "jobs-3" in done.err
    assert not Path("out").exists()
