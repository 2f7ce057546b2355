"""`fit` and `advance`, from Python."""

import math
import pickle
from dataclasses import asdict
from pathlib import Path

import pandas as pd
import pytest

from experiments import advance, fit, load
from experiments.reading.problem.inputs import InputWarning
from genetic import InputError
from problems import lifetimes

RECORDS = pd.DataFrame(
    {
        "component": ["pump"] * 6 + ["fan"] * 6,
        "days": [100, 200, 250, 300, 420, 500, 50, 600, 900, 1000, 1500, 2500],
        "event": [True, True, True, True, True, False] * 2,
    }
)
PARTS = pd.DataFrame({"Asset": ["fan", "pump", "belt"], "Beta": 2.0, "Eta (h)": 900.0})


@pytest.fixture(scope="module")
def fitted():
    return fit(RECORDS, time="days")


def test_a_fit_is_the_commands_from_a_frame_or_a_file(cli, fitted, sketches):
    RECORDS.to_csv("log.csv", index=False)
    printed = cli("fit", "log.csv", "--time", "days", "--out", "theirs", "--json").json
    assert fitted == printed == fit("log.csv", "ours", time="days")
    assert Path("ours/lifetimes.csv").read_text() == Path("theirs/lifetimes.csv").read_text()


def test_a_fit_shows_itself(fitted):
    again = pickle.loads(pickle.dumps(fitted))
    assert "lognormal for pump and exponential for fan (2 warnings)" in repr(again)
    assert again.to_frame("lifetimes")["name"].tolist() == ["pump", "fan"]
    assert again.to_frame().iloc[0]["estimate"] == fitted["fits"][0]["mu"]
    axes = again.to_figure("survival of fan").axes[0]
    assert (axes.get_title("left"), axes.get_xlabel()) == ("Survival of fan", "age (days)")
    assert "AIC cannot separate" in again._repr_html_()


def test_a_single_fit_shows_itself_and_keeps_its_fields():
    found = lifetimes.fit(lifetimes.Records(RECORDS["days"], RECORDS["event"]))
    assert repr(found).startswith(f"<Fit of weibull: shape {found.lifetime.shape:.6g}, scale ")
    assert found.to_frame().iloc[-1].tolist() == ["b10", found.b10, *found.b10_interval]
    assert "probability plot" in pickle.loads(pickle.dumps(found)).to_figure().axes[0].get_title(
        "left"
    )
    by_hand = lifetimes.Fit(**asdict(found))
    assert by_hand == found and "weibull" in by_hand._repr_html_()
    with pytest.raises(InputError, match="there is no figure"):
        by_hand.to_figure()


def test_dates_and_timedeltas_give_the_same_ages(fitted):
    start = pd.Timestamp("2015-01-01 08:00", tz="Europe/Lisbon")
    spans = pd.to_timedelta(RECORDS["days"], unit="D")
    dated = RECORDS.drop(columns="days").assign(new=start, gone=start + spans)
    assert fit(dated, installed="new", ended="gone")["fits"] == fitted["fits"]
    timed = fit(RECORDS.drop(columns="days").assign(time=spans))
    assert timed["units"] == {"time": "h"}
    assert timed["fits"][0]["b10"] == pytest.approx(24 * fitted["fits"][0]["b10"])


def test_messages_name_keywords_and_no_options():
    with pytest.warns(InputWarning, match="see event=$"):
        fit(RECORDS[["days"]], time="days", distribution="weibull")
    with pytest.raises(InputError, match=r"^repair=: needs system="):
        fit(RECORDS, time="days", repair="minimal")
    with pytest.raises(InputError, match="given by its header, not as a Series"):
        fit(RECORDS, time=RECORDS["days"])


def test_lifetimes_go_into_components_in_their_unit_and_clear_the_old_family(fitted):
    changes = {"problem.components": fitted.into(PARTS), "problem.units.time": "h"}
    changes |= {"problem.actions": [], "problem.rules": []}
    fan, pump, belt = (own.life for own in load("station", changes).problem.parameters.components)
    best = {each["component"]: each for each in reversed(fitted["fits"])}
    assert fan == lifetimes.Exponential(mean=fan.mean) and belt.scale == 900
    assert fan.mean == pytest.approx(24 * best["fan"]["mean"])
    assert pump.mu == pytest.approx(best["pump"]["mu"] + math.log(24))
    assert PARTS["Beta"].tolist() == [2, 2, 2]


def test_into_assumes_nothing_in_silence(fitted):
    plain = PARTS.rename(columns={"Eta (h)": "scale"}).assign(kind=["fan", "fan", None])
    with pytest.raises(InputError, match="no unit, and the fits are in days"):
        fitted.into(plain)
    with pytest.raises(InputError, match="is in km, but the fits are in days"):
        fitted.into(plain, unit="km")
    with pytest.raises(InputError, match="no cell under 'Beta' is 'pump'"):
        fitted.into(PARTS, by="Beta")
    with pytest.warns(InputWarning, match="no cell under 'kind' is 'pump'"):
        assert fitted.into(plain, by="kind", unit="h")["mean"].notna().tolist() == [
            True,
            True,
            False,
        ]
    unitless = fit(RECORDS.rename(columns={"days": "time"}))
    with pytest.warns(InputWarning, match="taken to be in h"):
        assert unitless.into(PARTS)["mean (h)"][0] == pytest.approx(1310)


def test_advance_gives_and_writes_what_the_command_writes(cli):
    station = load("station")
    problem = station.problem
    idle = station.evaluate(problem.decode(problem.genome.unpack(problem.genome.plainest())))
    plan = idle.to_frame()
    plan.loc["Raw pump A", "Jan"] = "overhaul"
    plan.to_csv("plan.csv")
    cli("advance", "station", "--solution", "plan.csv", "--missions", 2, "--out", "theirs")
    with pytest.warns(InputWarning, match="the plan misses"):
        rest = advance(station, plan, 2, "ours")
    assert Path("ours/components.csv").read_text() == Path("theirs/components.csv").read_text()
    assert load("theirs/experiment.toml").problem.parameters == rest.problem.parameters
    assert rest.changed({"problem.max_changes": 3}).to_frame("missions")["name"][0] == "Mar"
    assert "the plan misses" in rest.warnings[0]
    assert advance(station, "plan.csv", 2).problem.parameters == rest.problem.parameters
    with pytest.raises(InputError, match="missions: should be a whole number"):
        advance(station, plan, 2.5)
