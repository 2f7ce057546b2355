"""Long simulations show signs of life."""

import itertools
from pathlib import Path

import pytest

from tests.test_experiments.plant import without_figures


@pytest.fixture(autouse=True)
def lottery(cli, monkeypatch):
    """Each look at the clock finds an hour gone, so that every step is logged."""
    hours = itertools.count(step=3600)
    monkeypatch.setattr("experiments.output.progress.monotonic", hours.__next__, raising=False)
    without_figures(monkeypatch)
    Path("lottery.toml").write_text('[problem]\nkind = "tests.toys:Lottery"')
    Path("plan.json").write_text('{"genes": 3}')


EVALUATE = ("evaluate", "lottery.toml", "--solution", "plan.json", "--simulate", 1000, "--json")


def test_simulate_shows_its_histories_in_a_log(cli):
    done = cli(*EVALUATE)
    assert "40%: simulating a plan, 400 of 1,000 histories" in done.err
    assert done.json["simulation"]


def test_simulate_has_a_bar_in_a_terminal(cli, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    err = cli(*EVALUATE).err
    assert "1,000 of 1,000 histories" in err and "\N{BOX DRAWINGS HEAVY HORIZONTAL}" in err


def test_a_noisy_run_shows_its_race_and_its_final_figures(cli):
    err = cli("run", "lottery.toml", "--algorithm", "ga", "--max-evaluations", 300).err
    stages = ["screening the first", "best loss", "racing the best", "of 2,000 histories"]
    places = [err.index(stage) for stage in stages]
    assert places == sorted(places) and err.rindex(stages[0]) < places[1]
