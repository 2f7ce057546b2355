"""A sweep's levels: percentages of cells that may be empty, and their order on an axis."""

import pytest

from experiments import load, sweep
from experiments.studies.sweep.planning import plan_sweep
from genetic import InputError

HOURS = {"problem.units": {"work": "h"}}
BRIEF = {"solver.algorithm": "ga", "solver.max_evaluations": 4, "solver.prove": 0}
LIMITS, OPENING = "problem.missions.*.break_limit", "problem.opening.break_limit"
STOPS = "problem.missions.*.stop_duration"


def planned(vary):
    return plan_sweep(load("station", {"sweep.vary": vary, "problem.units": {}}))[0]


@pytest.mark.slow
def test_a_percentage_passes_over_empty_cells_but_needs_one_number():
    (scenario,) = planned({LIMITS: ["+20%"]})
    assert list(scenario["changes"]) == [LIMITS.replace("*", str(n)) for n in range(1, 12)]
    assert scenario["changes"]["problem.missions.1.break_limit"] == 12
    for key in ("problem.missions.12.break_limit", "problem.missions.*.break_limt"):
        with pytest.raises(InputError, match="needs a number"):
            planned({key: ["+20%"]})


@pytest.mark.slow
def test_levels_in_two_units_need_the_files_own_unit():
    with pytest.raises(InputError, match=r"is in days and .* is in h, .* units = \{ work"):
        planned({OPENING: ["1 day", "6 h"]})


@pytest.mark.slow
def test_the_axes_rise_whatever_the_levels_are_written_in(tmp_path, reports):
    settings = {
        "vary": {OPENING: ["1 day", 6, "+25%"], LIMITS: ["+20%", "80%"], STOPS: ["4 h", "-50%"]},
        "grid": {OPENING: ["1 day", "6 h"], STOPS: ["+10%", "30 min"]},
    }
    document = sweep(load("station", HOURS | BRIEF), tmp_path, settings)
    *_, opening, limits, stops, heat = reports[0].charts
    assert opening.series[1].x == [6, 12, 15, 24] and opening.series[2].x == [12]
    assert limits.series[1].x == [80, 100, 120] and "%" in limits.x_label
    assert stops.series[1].x == ["-50%", "base", "4 h"]
    assert heat.columns == ["30 min", "+10%"]
    assert heat.rows == ["opening.break_limit=6 h", "opening.break_limit=1 day"]
    assert "levels_as_read" not in document["scenarios"][0]


@pytest.mark.slow
def test_each_value_stays_with_its_level(tmp_path, reports):
    dear, looks = "problem.costs.corrective", "problem.costs.inspection"
    settings = {"vary": {dear: ["+100%", 1]}, "grid": {dear: [4, 1], looks: ["200%", "50%"]}}
    sweep(load("wind-gearbox"), tmp_path, settings)
    _, response, heat = reports[0].charts
    assert response.series[1].y == pytest.approx([0.178312, 0.206676, 0.250414], abs=1e-6)
    (least, right), (below, most) = heat.values
    assert least < right < most and least < below < most
