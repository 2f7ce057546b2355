"""What a worker's local search has found is not lost when a run is cut short."""

import threading

import pytest

from genetic import solve
from genetic.local_search import batch as under_way
from tests.toys import Mixed, outcome


@pytest.fixture
def pausing(monkeypatch):
    monkeypatch.setattr(under_way, "SECONDS_AWAY", 0)


@pytest.mark.slow
def test_pausing_a_workers_search_changes_nothing(pausing):
    settings = {"max_evaluations": 900}
    assert outcome(solve(Mixed(), settings, workers=2)) == outcome(solve(Mixed(), settings))


@pytest.mark.slow
def test_an_interrupted_worker_hands_in_its_search(pausing, monkeypatch):
    cancel, report, legs = threading.Event(), under_way.SearchBatch._report, []

    def counted(self):
        report(self)
        legs.append(1)
        if len(legs) == 60:
            cancel.set()

    monkeypatch.setattr(under_way.SearchBatch, "_report", counted)
    settings = {"max_evaluations": 10**6, "local_search": 10**5}
    result = solve(Mixed(), settings, workers=2, cancel=cancel)
    assert (result.stopped_by, result.generations) == ("interrupt", 0)
    assert result.evaluations > 200
    assert result.objectives["error"] < solve(Mixed(), {"max_evaluations": 12}).objectives["error"]
