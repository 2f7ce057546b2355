"""A DataFrame is read as a sheet is."""

import warnings

import pandas as pd
import pytest

from experiments import Experiment, load
from experiments.reading.problem.files import table_keys
from experiments.reading.problem.inputs import InputWarning
from genetic import InputError, Objective, Parameters, Problem, evaluate
from operators import Real

EXAMPLES = ["station", "break-6", "fleet-5", "jobs-3", "wind-gearbox", "standby", "substation"]


@pytest.fixture(scope="module")
def station():
    return load("station")


def simplest(experiment):
    problem = experiment.problem
    return experiment.evaluate(problem.decode(problem.genome.unpack(problem.genome.plainest())))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_experiments_own_tables_go_back_in(name):
    experiment = load(name)
    problem, given = experiment.problem, experiment.resolved()["problem"]
    frames = {key: experiment.to_frame(key) for key in table_keys(problem.schema) if given.get(key)}
    changes = {f"problem.{key}": frame for key, frame in frames.items()}
    for again in (load(name, changes), experiment.changed(changes)):
        assert (again.problem.parameters, again.warnings) == (problem.parameters, [])
    plain = problem.parameters.model_dump(exclude_none=True)
    assert type(problem)(plain | frames).parameters == problem.parameters


def test_headers_units_and_warnings_are_those_of_the_same_file(station, tmp_path):
    frame = station.to_frame("components").assign(owner="us")
    frame["scale"] /= 24
    frame = frame.rename(columns={"name": "Asset", "shape": "BETA", "scale": "Eta (days)"})
    frame = frame.rename(columns={"age": "Age (h)"})
    frame.to_csv(file := tmp_path / "parts.csv", index=False)
    units = {"problem.units": {"time": "h"}}
    with pytest.warns(InputWarning, match=r"components \(DataFrame\): the column 'owner' is not"):
        changed = station.changed({"problem.components": frame.set_index("Asset"), **units})
    from_file = load("station", {"problem.components": str(file), **units})
    assert changed.problem.parameters == from_file.problem.parameters
    assert changed.problem.parameters.components[0].scale == pytest.approx(5000)


def test_a_cell_can_be_changed_in_the_same_call_and_the_frame_is_left_alone(station):
    frame = station.to_frame("components")
    changes = {"problem.components": frame, "problem.components.Screen B.age": 1}
    for made in (load("station", changes), station.changed(changes)):
        assert made.problem.parameters.components[1].age == 1
    assert frame.equals(station.to_frame("components"))


@pytest.mark.parametrize(("value", "said"), [(-1, "greater than"), ("old", "should be a number")])
def test_an_error_names_the_rows_label_and_the_column(station, value, said):
    frame = station.to_frame("components").astype({"age": object}).iloc[::-1].copy()
    frame.loc[3, "age"] = value
    with pytest.raises(
        InputError, match=rf"^components \(DataFrame\): row 3, column age: .*{said}"
    ):
        station.changed({"problem.components": frame})


def test_a_fault_of_the_header_names_no_row(station):
    frame = station.to_frame("components").rename(columns={"shape": "shpae"})
    with pytest.raises(InputError, match=r"^components \(DataFrame\): (?!row).*'shpae'"):
        station.changed({"problem.components": frame})


def test_a_gap_in_the_index_makes_no_footnote_of_a_row(station):
    frame = station.to_frame("components")
    frame = pd.concat([frame, pd.DataFrame({"name": "The spare pump in the yard"}, index=[99])])
    with pytest.raises(InputError, match="row 99"):
        station.changed({"problem.components": frame})


def test_timedeltas_are_times_and_dates_are_names(station):
    months = pd.date_range("2027-01-01", periods=12, freq="MS", name="name")
    missions = pd.DataFrame({"duration": pd.Timedelta(days=30)}, index=months)
    changes = {"problem.missions": missions, "problem.rules": [], "problem.units.time": "days"}
    second = station.changed(changes).problem.parameters.missions[1]
    assert (second.name, second.duration) == ("2027-02-01", 30)
    with pytest.raises(InputError, match=r"row 0, column duration: should be a number.*2027-01-01"):
        station.changed(changes | {"problem.missions": missions.assign(duration=months)})


class Wait(Parameters):
    length: float


class Waits(Parameters):
    waits: list[Wait]


class Queue(Problem[Waits]):
    genome, objectives = Real(0, 1), (Objective("cost"),)


def test_a_plug_in_takes_frames_but_no_timedelta_for_a_plain_number():
    experiment = Experiment(Queue({"waits": pd.DataFrame({"length": [1]})}))
    changed = experiment.changed({"problem.waits": pd.DataFrame({"Length": [2, 3]})})
    assert changed.to_frame("waits")["length"].tolist() == [2, 3]
    with pytest.raises(InputError, match="column length: holds timedeltas"):
        experiment.changed({"problem.waits": pd.DataFrame({"length": [pd.Timedelta("1h")]})})


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_a_plans_frame_goes_back_in(name):
    experiment = load(name)
    result = simplest(experiment)
    with warnings.catch_warnings(action="error"):
        again = experiment.evaluate(result.to_frame())
    assert (again.solution, again.warnings) == (result.solution, result.warnings)


def test_an_edited_plan_is_evaluated_or_is_the_previous_one(station):
    result = simplest(station)
    plan = result.to_frame()
    plan.loc["Filter A", "Jan"], plan.loc["Filter B", "Jan"] = "Overhaul", None
    plan["signed by"] = "me"
    for scored in (station.evaluate(plan), evaluate(station.problem, plan.reset_index())):
        assert scored.solution["plan"]["Filter A"][1] == "overhaul"
        assert "'signed by' is not used" in scored.warnings[0]
    later = station.changed({"problem.previous": plan, "solver.start": [plan]})
    assert later.evaluate(result).metrics["changes"] == 1
    assert later.solver.start[0] == scored.solution
    assert station.changed({"problem.previous": result}).evaluate(plan).metrics["changes"] == 1
    plan.loc["Raw pump A", "Feb"] = "overhual"
    with pytest.raises(InputError, match=r"plan \(DataFrame\): row 2, column Feb: .*'overhaul'"):
        station.evaluate(plan)


def test_a_plan_in_other_units_is_refused():
    in_hours, in_days = (load("standby", {"problem.units.time": unit}) for unit in ("h", "days"))
    result = simplest(in_hours)
    for plan in (result, result.to_frame()):
        with pytest.raises(InputError, match="in h, but this experiment has it in days"):
            in_days.evaluate(plan)
