import csv
import errno
import json
import math
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from experiments import compare, load, report, sweep
from experiments.examples import catalogue
from experiments.output.folder import held
from tests.processes import COMMAND, free_port, wait_until

MODEL = """
import os, time
from genetic import Objective, Parameters, Problem
from operators import IntegerVector

class Settings(Parameters):
    pause: float = 0
    centre: int = 3

class Bowl(Problem[Settings]):
    genome = IntegerVector(0, 9, 12)
    objectives = [Objective("depth")]

    def evaluate_one(self, genes):
        time.sleep(self.parameters.pause)
        return {"depth": float(abs(genes - self.parameters.centre).sum())}

from operators import Mutation

class Fault(Mutation):
    fatal: bool = False

    def mutate(self, row, genome, rng):
        return os._exit(1) if self.fatal else 1 / 0
"""
STUDY = """
[problem]
kind = "model.py:Bowl"
[solver]
algorithm = "ga"
max_evaluations = 400
[compare]
seeds = 5
variants = [{ name = "small", population = 10 }, { name = "large", population = 300 }]
"""


@pytest.fixture
def study(cli):
    Path("model.py").write_text(MODEL)
    Path("study.toml").write_text(STUDY)
    return lambda *more: cli("compare", "study.toml", "--out", "out", "--json", *more)


def values(document):
    return [
        [run["objectives"].get("depth") for run in each["runs"]] for each in document["variants"]
    ]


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
    done = study(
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
def test_a_killed_run_resumes_from_its_checkpoint(study, cli):
    arguments = [
        "run",
        "study.toml",
        "--set",
        "problem.pause=0.015",
        "--set",
        "solver.population=10",
    ]
    with subprocess.Popen([COMMAND, *arguments]) as process:
        wait_until(lambda: list(Path().glob("results/study/checkpoint-*.npz")))
        process.kill()
    resumed = cli(*arguments, "--json")
    assert "Resuming" in resumed.err
    assert (
        resumed.json["solution"] == load("study.toml", {"solver.population": 10}).solve().solution
    )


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


@pytest.mark.usefixtures("sketches")
def test_a_real_cluster_without_a_shared_disk_gives_the_same_results(study, cli, tmp_path_factory):
    dask, address = str(Path(sys.executable).with_name("dask")), f"tcp://127.0.0.1:{free_port()}"
    local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--host", "127.0.0.1"]
    commands = [["scheduler", "--port", address.rpartition(":")[2], *local]]
    commands += [["worker", address, "--nthreads", "1", "--no-nanny", *local]] * 2
    experiment = load("study.toml")
    with ExitStack() as stack:
        for command in commands:
            elsewhere = tmp_path_factory.mktemp("node")
            process = stack.enter_context(
                subprocess.Popen([dask, *command], cwd=elsewhere, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
        spread = study("--scheduler", address)
        single = cli("run", "study.toml", "--scheduler", address, "--json")
        Path("model.py").unlink()  # From here on, the workers cannot have read it.
        from experiments.cluster import cluster_executor

        with cluster_executor(address) as executor:
            shipped = compare(experiment, "shipped", workers=executor)
    assert values(spread.json) == values(shipped) == values(compare(experiment, "here"))
    assert single.json["solution"] == experiment.solve().solution


def test_several_problems_and_a_grid(tmp_path):
    settings = {
        "seeds": 2,
        "grid": {"population": [4, 30], "crossover": ["block", "rows"]},
        "problems": ["fleet-5"],
        "best_known": {"fleet-5": 7064},
    }
    changes = {"solver.algorithm": "ga", "solver.max_evaluations": 300}
    document = compare(load("selective-14", changes), tmp_path, settings)
    assert sum(document["friedman"]["ranks"].values()) == 10 and len(document["pairs"]) == 6
    fleet = document["problems"][1]["variants"][0]
    assert fleet["gap"] == pytest.approx(fleet["median"] / 7064 - 1)
    assert (tmp_path / "median-total-cost-fleet-5.pdf").exists()


@pytest.mark.usefixtures("sketches")
def test_fronts_are_compared_on_one_scale(tmp_path):
    variants = [
        {"name": "exact"},
        {"name": "brief", "algorithm": "nsga2", "population": 4, "generations": 1},
    ]
    experiment = load("wind-gearbox-front", {"solver.max_evaluations": 2000})
    exact, brief = compare(experiment, tmp_path, {"seeds": 3, "variants": variants})["variants"]
    assert exact["igd_plus"] == 0 < brief["igd_plus"]
    assert brief["median"] < exact["median"] < 1.21


def test_a_sweep_gives_each_optimum_and_the_base_plans_score(tmp_path):
    settings = {
        "vary": {"problem": {"costs": {"corrective": [1, "+100%"]}}},
        "grid": {"problem.costs.inspection": ["50%"], "problem.max_visits": [20, 6]},
        "scenarios": [{"name": "dear", "problem": {"costs": {"opportunistic": 1}}}],
    }
    document = sweep(load("wind-gearbox"), tmp_path, settings)
    cheap, dear, looks, short, named = document["scenarios"]
    assert dear["changes"] == {"problem.costs.corrective": 4}
    rates = [each["objectives"]["cost_rate"] for each in (cheap, dear, looks, named)]
    assert rates == pytest.approx([0.178312, 0.250414, 0.196433, 0.226545], abs=1e-6)
    # Two more for each corrective, which ends 15.37% of cycles that last 5.899 on average.
    assert dear["base_plan"]["objectives"]["cost_rate"] == pytest.approx(
        0.206676 + 2 * 0.15372 / 5.899, abs=1e-5
    )
    assert short["base_plan"] == looks["base_plan"] and short["solution"]["replace_at"] == 6
    assert report(tmp_path) == document


@pytest.mark.usefixtures("sketches")
def test_a_base_plan_may_break_a_scenario_or_not_fit_it(tmp_path):
    experiment = load("fleet-5", {"solver.algorithm": "memetic", "solver.max_evaluations": 30_000})
    vary = {"problem.budget": [1500], "problem.periods": [6], "problem.machines.*.wear": ["-50%"]}
    poor, short, gentle = sweep(experiment, tmp_path, {"vary": vary})["scenarios"]
    assert poor["feasible"] and not poor["base_plan"]["feasible"]
    assert short["feasible"] and "needs 6" in short["base_plan"]["error"]
    assert list(gentle["changes"].values()) == [0.03] * 5 and gentle["regret"] >= 0


@pytest.mark.parametrize(
    "name", [n for n, text in catalogue().items() if text.startswith(("Sweep:", "Compare:"))]
)
@pytest.mark.usefixtures("reports")
def test_every_bundled_study_is_sound(name, tmp_path):
    experiment = load(name, {"solver.max_evaluations": 8000})
    if experiment.sweep:
        runs = sweep(experiment, tmp_path)["scenarios"]
    else:
        experiment = load(name, {"solver.max_evaluations": 1500})
        document = compare(experiment, tmp_path, experiment.compare.model_dump() | {"seeds": 1})
        runs = [variant["runs"][0] for variant in document["variants"]]
    assert any(run["feasible"] for run in runs) and not any(run["error"] for run in runs)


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


@pytest.mark.usefixtures("sketches")
def test_a_run_is_reported_again_and_damage_is_named(cli):
    result = cli("run", "protection", "--out", "out", "--json").json
    Path("out/report.html").unlink()
    assert cli("report", "out", "--json").json == result
    assert "Acceptability" in Path("out/report.html").read_text()
    with held(Path("out")):
        assert cli("report", "out").status == 2
    for text, message in (
        ("{", "not valid JSON"),
        (json.dumps(result | {"format": 2}), "newer"),
        ('{"format": 1}', "damaged"),
    ):
        Path("out/result.json").write_text(text)
        assert message in cli("report", "out").err


@pytest.mark.usefixtures("only_svg")
def test_names_stay_text_in_the_page_csv_latex_and_terminal(study, cli, page):
    names = ["<script>document.title='x'</script>", "=1+1", "[red]", "$x_1"]
    variants = ", ".join(f'{{name="{name}", population={n + 4}}}' for n, name in enumerate(names))
    done = cli("compare", "study.toml", "--out", "out", "--set", f"compare.variants=[{variants}]")
    assert all(name in done.out for name in names[1:])
    stored = {
        row["variant"]
        for row in csv.DictReader(Path("out/runs.csv").read_text("utf-8-sig").splitlines())
    }
    assert stored == {names[0], "'=1+1", "[red]", "$x_1"}
    latex = Path("out/tables.tex").read_text()
    assert r"\$x\_1" in latex and "{[}red{]}" in latex and "<" not in latex

    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(Path("out/report.html").absolute().as_uri())
    assert page.title().startswith("study") and page.locator("script").count() == 0
    assert set(names) <= set(page.locator("td").all_inner_texts())
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3
    assert [url for url in fetched if not url.startswith("data:")] == [page.url]
