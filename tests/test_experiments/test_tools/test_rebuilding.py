"""`report`."""

import json
from pathlib import Path

import pytest

from experiments.output.folder import held


@pytest.mark.slow
@pytest.mark.usefixtures("sketches")
def test_a_run_is_reported_again_and_damage_is_named(cli):
    result = cli("run", "protection", "--out", "out", "--json").json
    Path("out/report.html").unlink()
    assert cli("report", "out", "--json").json == result
    assert "Acceptability" in Path("out/report.html").read_text()
    with held(Path("out")):
        assert cli("report", "out").status == 2
    for text, message in (
        ("{", "not valid JSON"),
        (json.dumps(result | {"format": 2}), "newer"),
        ('{"format": 1}', "damaged"),
    ):
        Path("out/result.json").write_text(text)
        assert message in cli("report", "out").err
