import json
import shutil
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from experiments.cli import app

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run the command in an empty folder. An uncaught exception fails the test."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        done = CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False)
        return Outcome(done.exit_code, done.stdout, done.stderr)

    return invoke


@pytest.fixture
def sketches(monkeypatch):
    """Charts are painted, but their files are empty. Laying them out is most of a report's time."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)


@pytest.fixture
def only_svg(monkeypatch):
    """Charts are drawn for real as SVG, which the page shows. Their other files are empty."""
    from matplotlib.figure import Figure

    def save(figure, file, format, **options):
        if format == "svg":
            for_real(figure, file, format=format, **options)

    for_real = Figure.savefig
    monkeypatch.setattr(Figure, "savefig", save)


@pytest.fixture
def page():
    """A page in real Chromium."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser.new_page(viewport={"width": 1400, "height": 1100})
        browser.close()
