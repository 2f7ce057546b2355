import csv
import json
import signal
import subprocess
from pathlib import Path

import pytest

from experiments import load
from experiments.examples import FOLDER
from tests.processes import COMMAND, wait_until

QUICK = ("--max-evaluations", 30_000)


@pytest.mark.slow
def test_run_gives_the_documented_keys_and_a_folder_that_repeats_it(cli):
    done = cli("run", "selective-14", *QUICK, "--seed", 4, "--json", "--out", "out")
    result = done.json
    assert done.status == 0
    assert (result["format"], result["kind"], result["seed"]) == (1, "selective-maintenance", 4)
    assert (result["algorithm"], result["evaluations"], result["optimal"]) == (
        "memetic",
        30_000,
        False,
    )
    assert json.loads(Path("out/result.json").read_text()) == result
    for name in ("plan", "reliability", "spending", "convergence"):
        assert Path(f"out/{name}.png").read_bytes().startswith(b"\x89PNG")
    rows = list(csv.reader(Path("out/plan.csv").read_text("utf-8-sig").splitlines()))
    assert {row[0]: row[1:] for row in rows[1:]} == result["solution"]["plan"]

    assert load("out/inputs.toml").solve().solution == result["solution"]
    scored = cli("evaluate", "selective-14", "--solution", "out/result.json", "--json").json
    assert scored["metrics"] == result["metrics"]
    assert "seed" not in scored


@pytest.mark.slow
@pytest.mark.usefixtures("sketches")
def test_earlier_results_are_never_overwritten_silently(cli):
    arguments = ("run", "selective-14", "--max-evaluations", 9000)
    assert "Feasible plan: downtime" in cli(*arguments).out
    before = Path("results/selective-14/result.json").read_text()
    refused = cli(*arguments, "--out", "results/selective-14")
    assert refused.status == 2 and "--overwrite" in refused.err
    assert "selective-14-2" in cli(*arguments).err
    assert Path("results/selective-14/result.json").read_text() == before


@pytest.mark.slow
@pytest.mark.usefixtures("sketches")
def test_nothing_feasible_exits_3_but_evaluate_exits_0(cli):
    change = ("--set", "problem.missions.4.min_reliability=0.99")
    done = cli("run", "selective-14", *QUICK, *change, "--out", "out")
    assert done.status == 3
    assert "out of reach" in done.err
    assert "No feasible plan found" in done.out
    assert 'class="answer adverse"' in Path("out/report.html").read_text("utf-8")
    scored = cli("evaluate", "selective-14", *change, "--solution", "out/result.json", "--json")
    assert scored.status == 0
    assert "mission 4" in [violation["place"] for violation in scored.json["violations"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"[problem\n", "not valid TOML"),
        (b"", "problem: is required"),
        (b"[problem]\nkind = 'selective-maintenence'", "did you mean 'selective-maintenance'"),
        (b"[problem]\n[solvr]", "did you mean 'solver'"),
        (b"format = 2\n[problem]", "newer"),
        (b"a = " + b"[" * 5000, "nested"),
        (bytes(range(256)), "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_exits_2_with_its_name_and_the_cause(cli, content, message):
    Path("bad.toml").write_bytes(content)
    done = cli("run", "bad.toml", "--json")
    assert (done.status, done.out) == (2, "")
    assert "bad.toml" in done.err and message in done.err
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "selectiv-14"], "did you mean 'selective-14'"),
        (["run", "plant.csv"], "name it in a TOML experiment file"),
        (["run", "jobs-3", "--out", FOLDER / "jobs-3.toml"], "need a folder"),
        (["run", "absent.toml"], "absent.toml: cannot be read"),
        (["run", "selective-14", "--set", "x"], "dotted.key=value"),
        (["run", "selective-14", "--set", "problem.missions.0.duration=1"], "from 1 to 15"),
        (["run", "selective-14", "--time-limit", "-1"], "solver.time_limit"),
        (["run", "selective-14", "--algorithm", "exhaustive"], "too many"),
        (
            ["evaluate", "selective-14", "--solution", FOLDER / "selective-14.toml"],
            "not valid JSON",
        ),
    ],
)
def test_bad_arguments_exit_2(cli, arguments, message):
    done = cli(*arguments)
    assert done.status == 2 and message in done.err


@pytest.mark.slow
@pytest.mark.usefixtures("only_svg")
def test_names_stay_text(cli):
    text = (FOLDER / "selective-14.toml").read_text()
    names = {
        "C1": "=1+1",
        "C2": "[red]x[/blue]",
        "C3": "$x_1^$",
        "C4": "\\u001b[2J",
        "replace": "_$a^$",
    }
    for old, new in names.items():
        text = text.replace(f'"{old}"', f'"{new}"')
    Path("odd.toml").write_text(text)
    done = cli("run", "odd.toml", *QUICK, "--out", "out")
    assert "[red]x[/blue]" in done.out and "\x1b[2J" not in done.out
    assert "\n'=1+1," in Path("out/plan.csv").read_text("utf-8-sig")
    drawn = Path("out/plan.svg").read_text()
    assert "$x_1^$" in drawn and "_$a^$" in drawn


@pytest.mark.slow
def test_ctrl_c_keeps_the_best_plan_in_a_folder_with_clashing_names(tmp_path):
    (tmp_path / "problems.py").write_text("raise SystemExit('shadowed')")
    (tmp_path / "experiments").mkdir()
    load("selective-14").problem.prepare()
    with subprocess.Popen(
        [COMMAND, "run", "selective-14", "--time-limit", "100", "--json", "--out", "out"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_until(lambda: list(tmp_path.glob("out/checkpoint-*")))
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    assert process.returncode == 130
    assert result["feasible"] and result["stopped_by"] == "interrupt"
    assert json.loads((tmp_path / "out/result.json").read_text()) == result
