"""The page in real Chromium. The tests share one server and one tab, as both are slow to open."""

import io
import shutil
import socket
import subprocess
import tomllib
from urllib.parse import urlparse

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from experiments import load
from tests.processes import COMMAND, free_port, wait_until
from tests.test_experiments.test_app.browsing import User
from tests.test_experiments.test_app.plant import PUMP, TABLES
from tests.test_experiments.test_reading.sheets import workbook

pytestmark = pytest.mark.slow
SOURCE = "Or upload"
RECORDS = "Pump log\nHours;State\n100,5;failed\n220;failed\n310;working\n150;failed\n400;failed"


def listening(host, port):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("served"), free_port()
    (folder / "problems.py").write_text("raise SystemExit('shadowed')")
    with subprocess.Popen([COMMAND, "app", "--port", str(port)], cwd=folder) as server:
        try:
            wait_until(lambda: listening("127.0.0.1", port))
            assert not listening("127.0.0.2", port)  # It would be, if it listened everywhere.
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()
    assert {path.name for path in folder.iterdir()} == {"problems.py"}


@pytest.fixture(scope="module")
def visitor(served):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        page, hosts = browser.new_page(viewport={"width": 1200, "height": 900}), set()
        page.on("request", lambda request: hosts.add(urlparse(request.url).hostname))
        yield User(page, served)
        browser.close()
    assert hosts <= {"127.0.0.1", None}


@pytest.fixture
def user(visitor, tmp_path):
    """Each test begins with an example of its own, which starts a new visit."""
    visitor.tab("Plan")
    yield visitor
    visitor.page.screenshot(path=tmp_path / "last.png")


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def plan_a_workbook(user, example):
    """One that has no settings. Picking another example clears any earlier upload."""
    user.example(example)
    user.upload(SOURCE, file("mine.xlsx", workbook(**TABLES)))
    user.sees("these tables are read as selective-maintenance")
    user.run("Optimise")
    expect(user.boxes("Success")).to_contain_text("Optimal plan: downtime")


def parameters(user):
    return tomllib.loads(user.download("the experiment file").decode())["problem"]


def test_from_a_workbook_to_a_work_list_and_on_after_a_failure(user):
    plan_a_workbook(user, "plugin-template")
    dearest = max(user.rows("the work list"), key=lambda job: float(job["cost"]))
    assert dearest["component"] == "Compressor"
    why = user.boxes("Info").filter(has_text="Why the dearest job, the overhaul of Compressor")
    expect(why).to_contain_text("Without it, min_reliability is missed by")
    assert "plan" in openpyxl.load_workbook(io.BytesIO(user.download("for Excel"))).sheetnames

    user.tab("Plan again")
    user.type("Missions that have ended", "9")
    user.press("Advance")
    expect(user.boxes("Error")).to_contain_text("missions")
    user.type("Missions that have ended", "1")
    user.press("Advance")
    user.sees("mine after 1 mission")
    user.add("Failed components", "Compressor")
    user.type("Changes at most", "2")
    user.run("Plan again")
    user.tab("Plan")
    expect(user.boxes("Success")).to_contain_text("Optimal plan")
    now = parameters(user)
    assert [each["working"] for each in now["components"]] == [True, True, False]
    assert (len(now["missions"]), now["max_changes"]) == (3, 2)
    plan = {row.pop("component"): list(row.values()) for row in user.rows("the plan")}
    assert plan["Compressor"][0] == "overhaul"  # Nothing runs until it is restarted.
    cells = [zip(plan[name], old, strict=True) for name, old in now["previous"]["plan"].items()]
    assert sum(new != old for row in cells for new, old in row) <= 2

    user.tab("Plan again")
    user.press("Go back")
    expect(user.heading("mine")).to_be_visible()
    expect(user.button("Advance")).to_be_enabled()


def test_a_cell_is_picked_changed_pinned_and_optimised_around(user):
    plan_a_workbook(user, "outage-planning")
    user.tab("Change the plan")
    with user.answered():
        user.go_to_cell(user.grid("Compressor"), 2, 1)
    user.pick("Becomes", "none")
    expect(user.boxes("Error")).to_contain_text("of which your changes break")
    expect(user.boxes("Error")).to_contain_text("min reliability, mission 2")
    expect(user.options("Becomes")).to_have_text(["none", "overhaul"])
    user.page.keyboard.press("Escape")
    user.press("Undo")
    expect(user.boxes("Success")).to_have_text("It keeps every limit.")

    user.press("Pin this cell")
    user.pick("Component", "Pump B")
    user.pick("Becomes", "service")
    user.press("Pin every change")
    user.tab("Plan")
    user.sees("This plan does not keep the pin on 'Pump B, break 1'")
    expect(user.boxes("Success")).to_have_count(0)
    user.run("Optimise")
    expect(user.boxes("Success")).to_contain_text("with 2 cells pinned")
    first = {row["component"]: row["break 1"] for row in user.rows("the plan")}
    assert first == {PUMP: "none", "Pump B": "service", "Compressor": "overhaul"}

    user.tab("Change the plan")
    user.pick("Component", "*Pump*")
    user.pick("Becomes", "replace")
    user.press("Pin this cell")
    user.run("Optimise around the pins")
    user.tab("Plan")
    expect(user.boxes("Error")).to_contain_text("No feasible plan exists")
    user.press("Apply it")
    expect(user.boxes("Success")).to_contain_text("Feasible plan")
    user.sees("Relaxed: ")
    assert not parameters(user)["rules"]


def test_a_decimal_comma_is_kept_and_no_old_result_stays_under_an_error(user):
    plan_a_workbook(user, "protection")
    user.tab("Parameters")
    user.type_in_cell(user.grid("Compressor"), 1, 2, "2,5")
    user.type("Confidence", "0,9")
    now = parameters(user)
    assert (now["components"][1]["shape"], now["confidence"]) == (2.5, 0.9)
    user.type("Confidence", "")
    user.tab("Plan")
    user.sees("The parameters have changed")
    expect(user.boxes("Success")).to_have_count(0)
    user.press("Evaluate that plan under these parameters")
    expect(user.figure()).to_be_visible()

    user.tab("Parameters")
    user.type_in_cell(user.grid("Compressor"), 0, 3, "1,200")
    said = f"problem.components[1, {PUMP}].scale: '1,200' is ambiguous: write 1200, or 1,2"
    expect(user.boxes("Error")).to_have_text(said)
    expect(user.grid("Compressor")).to_contain_text("1,200")
    expect(user.button("Optimise")).to_be_disabled()
    user.tab("Plan")
    user.sees("No plan is shown while the error above stands")
    expect(user.boxes("Success")).to_have_count(0)

    user.tab("Parameters")
    user.type_in_cell(user.grid("Compressor"), 0, 3, "1200")
    user.tab("Plan")
    user.type("Seconds at most", "30,5")
    user.run("Optimise")
    expect(user.boxes("Success")).to_have_count(1)
    user.upload(SOURCE, file("bad.toml", b'[problem]\nkind = "evil.py:Evil"'))
    expect(user.boxes("Error")).to_contain_text("plug-in code")
    expect(user.boxes("Success")).to_have_count(0)


def test_a_front_is_picked_from_and_outlives_an_evaluation(user):
    front = load("wind-gearbox-front").solve().front
    user.example("wind-gearbox-front")
    user.run("Optimise")
    user.sees(f"Recommended from the exact front of {len(front)}")
    user.tab("Change the plan")
    user.sees("This problem's cells cannot be pinned")
    for name, text in (("Replace at", "8"), ("Window opens", "4"), ("Inspections", "2")):
        user.type(name, text)
    expect(user.figure()).to_have_text("0.2067")
    user.press("Evaluate")
    user.tab("Plan")
    expect(user.boxes("Success")).to_contain_text("Feasible plan: cost rate 0.2066")
    user.pick("Plan shown", f"Point {len(front)}:")
    expect(user.figure()).to_have_text(f"{front[-1].objectives['cost_rate']:.4g}")
    user.page.locator(f"path[aria-label*='point: {len(front) - 2}']").click()
    expect(user.figure()).to_have_text(f"{front[-3].objectives['cost_rate']:.4g}")
    user.settle()
    plan = {row["variable"]: int(row["value"]) for row in user.rows("the plan")}
    assert plan == front[-3].solution


def test_a_loaded_plan_is_simulated_and_its_inputs_are_swept(user):
    plan = {"inspections": 2, "window_opens": 4, "replace_at": 8}
    user.example("wind-gearbox")
    user.tab("Change the plan")
    user.unfold("Load a plan from a file")
    text = "variable,value\n" + "\n".join(f"{name},{value}" for name, value in plan.items())
    user.upload("A plan's table", file("plan.csv", text.encode()))
    user.press("Load it")
    user.tab("Simulate")
    user.type("Histories", "500")
    user.run("Simulate")
    estimate = load("wind-gearbox").evaluate(plan, simulate=500).simulation["cost_rate"]
    expect(user.grid("standard error")).to_contain_text(f"{estimate.mean:.6g}")

    user.tab("Sweep")
    user.add("Inputs to vary", "costs.corrective")
    user.type("Values of costs.corrective", "1,5")
    user.run("Run the sweep")
    cheaper = load("wind-gearbox", {"problem.costs.corrective": 1.5}).solve()
    best = f"{cheaper.objectives['cost_rate']:.6g}"
    expect(user.boxes("Info")).to_contain_text(best)
    assert best in user.download("the study's report").decode()
    user.type("Values of costs.corrective", "-1")
    expect(user.boxes("Info")).to_have_count(0)
    user.run("Run the sweep")
    expect(user.boxes("Error")).to_contain_text("problem.costs.corrective: should be")


def test_a_search_and_a_comparison_are_stopped_and_one_is_finished(user):
    user.example("selective-14")
    user.type("Seconds at most", "3600")
    user.press("Optimise")
    expect(user.text("best downtime")).to_be_visible()
    user.button("Stop").click()
    expect(user.boxes("Success")).to_contain_text("plan: downtime")
    user.settle()

    user.tab("Compare")
    user.type("Runs of each", "2")
    user.press("Run the comparison")
    expect(user.text("Runs: 0 of 6")).to_be_visible()
    user.button("Stop").click()
    user.sees("It was stopped")
    user.type("Seconds at most", "0,1")
    user.add("Engines", "clone-recruit")
    user.type("Populations", "10; 20")
    user.run("Run the comparison")
    assert [(run["variant"], run["seed"]) for run in user.rows("runs.csv")] == [
        (f"clone-recruit, population={size}", seed) for size in (10, 20) for seed in "01"
    ]


def test_records_are_fitted(user):
    user.example("jobs-3")
    user.tab("Fit")
    user.upload("Failure records", file("log.csv", RECORDS.encode()))
    user.run("Fit")
    expect(user.boxes("Error")).to_contain_text("log.csv: has no header row")
    assert "evomaint-" not in user.boxes("Error").inner_text()
    user.pick("Time", "Hours")
    user.pick("Event", "State")
    user.add("Distribution", "exponential")
    user.run("Fit")
    (fitted,) = user.rows("lifetimes.csv")
    (mean,) = (value for name, value in fitted.items() if name.startswith("mean"))
    assert float(mean) == pytest.approx((100.5 + 220 + 310 + 150 + 400) / 4)
