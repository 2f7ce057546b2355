import tomllib
from pathlib import Path

import numpy as np
import pytest

from experiments import load
from problems.lifetimes import Weibull


@pytest.mark.slow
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
