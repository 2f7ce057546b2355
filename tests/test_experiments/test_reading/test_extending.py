"""Files that build on another."""

from pathlib import Path

from experiments import load


def test_a_file_extends_its_neighbour_before_an_example(cli):
    cli("examples", "wind-gearbox-front")
    base = Path("wind-gearbox.toml")
    base.write_text(base.read_text().replace("max_visits = 20", "max_visits = 3"))
    assert load("wind-gearbox-front.toml").problem.parameters.max_visits == 3
    base.write_text('extends = "wind-gearbox-front"')
    assert "circle" in cli("run", "wind-gearbox.toml").err
