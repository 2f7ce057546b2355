import pytest

from experiments import advance, load
from experiments.app import drafts
from experiments.app.edited_plan import EditedPlan
from experiments.app.pins import broken, moved_on, pinned
from genetic import InputError
from tests.test_experiments.test_app.plant import PUMP, TABLES
from tests.test_experiments.test_reading.sheets import workbook


@pytest.fixture
def plant():
    draft = drafts.from_uploads({"a.xlsx": workbook(**TABLES)})
    return draft.experiment(draft.document["problem"])


def test_each_row_is_offered_its_own_actions(plant):
    choices = EditedPlan(plant, None).choices
    assert choices[PUMP, "break 1"] == ["none", "replace"]
    assert choices["Compressor", "break 3"] == ["none", "overhaul"]


def test_a_number_among_words_is_typed():
    choices = EditedPlan(load("substation"), None).choices
    assert {header for _, header in choices} == {"policy"}


def test_rows_move_only_where_their_order_counts(plant):
    jobs = EditedPlan(load("jobs-3"), None)
    jobs.move("J3", 0)
    assert jobs.is_ordered and jobs.solution({})["sequence"] == ["J3", "J1", "J2"]
    assert not EditedPlan(plant, None).is_ordered


def test_a_value_that_all_rows_share_changes_in_all():
    plan = EditedPlan(load("lifecycle-6"), None)
    plan.set(("C2", "min_reliability"), 0.7)
    assert plan.solution({})["min_reliability"] == 0.7


def test_a_plan_that_misses_a_pin_is_infeasible(plant):
    pins = {("Pump B", "break 2"): "service"}
    result = pinned(plant, pins).evaluate(EditedPlan(plant, None).solution({}))
    assert broken(pins, result.table) == list(pins)
    assert ("the pin on Pump B", "break 2") in [(v.constraint, v.place) for v in result.violations]


def test_a_pin_that_has_lost_its_cell_is_never_dropped_silently(plant):
    with pytest.raises(InputError, match="Pump C, break 1 is pinned, but is no longer in the plan"):
        pinned(plant, {("Pump C", "break 1"): "none"})


def test_pins_that_lie_ahead_move_on_with_the_plant(plant):
    later = advance(plant, plant.solve(), 2)
    pins = {("Pump B", "break 1"): "none", ("Pump B", "break 3"): "service"}
    assert moved_on(pins, plant, later) == {("Pump B", "break 1"): "service"}
