import socket
import subprocess
from pathlib import Path
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect
from streamlit.testing.v1 import AppTest

import experiments
from experiments import load
from experiments.app import drafts
from genetic import InputError
from tests.processes import COMMAND, free_port, wait_until
from tests.test_experiments.test_reading.sheets import workbook
from tests.test_experiments.test_reading.test_workbook import SETTINGS

PAGE = str(Path(experiments.__file__).with_name("app") / "page.py")
JOBS = b'extends = "jobs-3"\n[problem]\njobs = "data/jobs.csv"'
WEEK = workbook(
    settings=SETTINGS, Lotes=[["Lote", "duration (h)", "*owner*"], ["A", 40, "us"], ["B", 50]]
)
expect.set_options(timeout=90_000)


@pytest.mark.slow
@pytest.mark.parametrize("name", drafts.plain_examples())
def test_every_examples_form_gives_back_the_same_experiment(name):
    app = AppTest.from_file(PAGE, default_timeout=120).run()
    app.sidebar.selectbox[0].select(name).run()
    assert not app.exception and not app.error
    assert app.session_state.built[1].resolved() == load(name).resolved()
    if name in ("jobs-3", "break-6", "fleet-5", "standby", "outage-planning"):
        next(button for button in app.button if button.label == "Evaluate").click().run()
        assert app.metric and not app.exception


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


def listening(host, port):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


@pytest.fixture
def served(tmp_path):
    (tmp_path / "problems.py").write_text("raise SystemExit('shadowed')")
    port = free_port()
    with subprocess.Popen([COMMAND, "app", "--port", str(port)], cwd=tmp_path) as server:
        try:
            wait_until(lambda: listening("127.0.0.1", port))
            assert not listening("127.0.0.2", port)  # It would be, if it listened everywhere.
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def type_in(page, name, text):
    field = page.get_by_role("textbox", name=name, exact=True).locator("visible=true")
    field.fill(text)
    field.press("Enter")
    settle(page)


def settle(page):
    page.wait_for_timeout(400)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def pick(page, box, option):
    page.get_by_role("combobox", name=box).click()
    page.keyboard.press("Control+A")
    page.keyboard.type(option)
    page.get_by_role("option", name=option).first.click()
    settle(page)


@pytest.mark.slow
def test_a_planners_visit(served, page, tmp_path):
    hosts = set()
    page.on("request", lambda request: hosts.add(urlparse(request.url).hostname))
    page.goto(served)

    page.get_by_text("Or evaluate a plan of your own").click()
    for name, visit in (("Replace at", "8"), ("Window opens", "4"), ("Inspections", "2")):
        type_in(page, name, visit)
    page.get_by_role("button", name="Evaluate", exact=True).click()
    expect(page.get_by_test_id("stMetricValue").first).to_have_text("0.2067")
    settle(page)
    page.screenshot(path=tmp_path / "gearbox.png")

    page.get_by_role("tab", name="Parameters").click()
    type_in(page, "Default probability", "40")
    expect(page.get_by_role("alert").first).to_contain_text("should be less than or equal to 1")
    expect(page.get_by_role("textbox", name="Default probability")).to_have_value("40")
    page.screenshot(path=tmp_path / "error.png")
    type_in(page, "Default probability", "0.3")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the experiment file").click()
    assert load(download.value.path()).problem.parameters.default_probability == 0.3

    pick(page, "Start from an example", "selective-14")
    page.screenshot(path=tmp_path / "form.png")
    page.get_by_role("tab", name="Plan", exact=True).click()
    page.get_by_role("spinbutton", name="Seconds at most").fill("600")
    page.keyboard.press("Enter")
    settle(page)
    page.get_by_role("button", name="Optimise").click()
    expect(page.get_by_text("best downtime")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Feasible plan")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the plan").click()
    assert "break 14" in download.value.path().read_text("utf-8-sig")
    settle(page)
    page.screenshot(path=tmp_path / "selective.png")

    name = "<b>*x*</b> $y$"
    text = f'extends = "protection"\n[problem]\nobjectives = ["cost_rate", "{name}"]\n'
    text += f'criticality = {{ "{name}" = 1 }}'
    (tmp_path / "mine.toml").write_text(f"{text}\n[decision]\npreference = []")
    page.locator("input[type=file]").set_input_files(tmp_path / "mine.toml")
    expect(page.get_by_role("heading", name="mine")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Optimise").click()
    expect(page.get_by_text("Recommended from the exact front")).to_be_visible()
    assert name in page.get_by_text("Recommended from").inner_text().replace("\u2060", "")
    pick(page, "Pick a point of the front", "Point 1:")
    expect(page.get_by_test_id("stMetricValue").first).to_have_text("0.1822")
    page.screenshot(path=tmp_path / "front.png")

    pick(page, "Start from an example", "standby")
    (tmp_path / "week.xlsx").write_bytes(WEEK)
    page.locator("input[type=file]").set_input_files(tmp_path / "week.xlsx")
    expect(page.get_by_text("the column '*owner*' is not used")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Optimise").click()
    expect(page.get_by_text("Makespan (h)").first).to_be_visible()
    settle(page)
    page.screenshot(path=tmp_path / "workbook.png")
    assert hosts <= {"127.0.0.1", None}
