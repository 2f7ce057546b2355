import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from experiments import load
from problems.lifetimes import Gamma, Lognormal, Records, Weibull, fit

LIVES = [Weibull(shape=2.5, scale=80), Lognormal(mu=4, sigma=0.5), Gamma(shape=4, scale=20)]


@pytest.mark.parametrize(
    ("life", "peer"), list(zip(LIVES, [stats.weibull_min, stats.lognorm, stats.gamma], strict=True))
)
def test_censored_fits_and_kaplan_meier_match_scipy(life, peer):
    ages, ends = life.sample(200, rng := np.random.default_rng(0)), rng.uniform(20, 160, 200)
    times, failed = np.minimum(ages, ends), ages < ends
    data = stats.CensoredData.right_censored(times, ~failed)
    shape, _, scale = peer.fit(data, floc=0)
    found = fit(Records(times, failed), life.distribution)
    assert found.lifetime.survival([30, 90]) == pytest.approx(
        peer(shape, scale=scale).sf([30, 90]), rel=1e-3
    )
    steps, survival = Records(times, failed).kaplan_meier()
    assert survival == pytest.approx(stats.ecdf(data).sf.evaluate(steps))


@pytest.mark.parametrize("life", LIVES)
def test_late_entry_is_allowed_for(life):
    ages, entries = life.sample(6000, rng := np.random.default_rng(1)), rng.uniform(0, 100, 6000)
    ages, entries = ages[ages > entries], entries[ages > entries]
    records = Records(np.minimum(ages, entries + 30), ages < entries + 30, entries)
    for name, (low, high) in fit(records, life.distribution).intervals.items():
        assert abs(getattr(life, name) - (low + high) / 2) < high - low < 0.25 * getattr(life, name)
    steps, survival = records.kaplan_meier()
    assert survival == pytest.approx(life.survival(steps), abs=0.04)


def test_the_exponential_has_its_closed_form_and_counts_repeat_rows():
    found = fit(Records([10, 30, 50], [1, 1, 0], [0, 10, 0], [3, 1, 2]), "exponential")
    assert found.lifetime.mean == pytest.approx(150 / 4)
    assert found.aic == pytest.approx(2 + 8 * (np.log(37.5) + 1))
    assert found.intervals["mean"] == pytest.approx(37.5 * np.exp([-0.98, 0.98]), rel=1e-3)


def test_the_command_fits_each_component_and_gives_lines_to_paste(cli):
    ages = Weibull(shape=3, scale=100).sample(400, np.random.default_rng(2))
    rows = [f"pump;{age:.2f};Failed;1".replace(".", ",") for age in ages]
    rows += ["valve;5;Censored;9", "fan;7;failed;1", "fan;9;suspended;2"]
    Path("log.csv").write_text("\n".join(["Part;Hours;Status;count", *rows]))
    document = cli(
        "fit",
        "log.csv",
        "--time",
        "hours",
        "--event",
        "status",
        "--component",
        "part",
        "--json",
        "--out",
        "out",
    ).json
    *pumps, fan = document["fits"]
    assert [each["aic"] for each in pumps] == sorted(each["aic"] for each in pumps)
    assert (pumps[0]["distribution"], pumps[0]["shape"]) == ("weibull", pytest.approx(3, abs=0.3))
    assert fan["mean"] == pytest.approx(25)
    assert (
        "valve: there are no failures" in document["warnings"][0]
        and "too few" in document["warnings"][-1]
    )
    pasted = tomllib.loads(f"lifetime = {pumps[0]['toml']}")["lifetime"]
    assert load(
        "protection", {"problem.lifetime": pasted}
    ).problem.parameters.lifetime.scale == pytest.approx(pumps[0]["scale"])
    assert Path("out/survival-of-pump.svg").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,event\n5,0\n6,0", "no failures"),
        ("time,event\n5,1\n6,0", "too few failures"),
        ("time,event\n5,1\n6,maybe", "row 3, column event"),
        ("time,event\n5,1\n6,", "row 3, column event"),
        ("time,entry\n5,1\n6,7", "row 3, column entry"),
        ("time,count\n5,1.5", "row 2, column count"),
        ("time\n-5", "row 2, column time"),
        ("time,evnt\n5,1", "did you mean 'event'"),
        ("hours,event\n5,1", "'time' is missing"),
    ],
)
def test_bad_records_name_their_cause(cli, text, message):
    Path("log.csv").write_text(text)
    done = cli("fit", "log.csv", "--distribution", "weibull")
    assert done.status == 2 and "log.csv" in done.err and message in done.err
