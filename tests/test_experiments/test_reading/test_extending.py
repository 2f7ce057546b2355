"""Files that build on another."""

from pathlib import Path

from experiments import load


def test_a_long_chain_is_no_circle(cli):
    for number in range(12):
        base = number - 1 if number else "jobs-3"
        Path(f"{number}.toml").write_text(f'extends = "{base}"')
    assert load("11.toml").problem.kind == "job-inspection"


def test_a_file_extends_its_neighbour_before_an_example(cli):
    cli("examples", "wind-gearbox-front")
    base = Path("wind-gearbox.toml")
    base.write_text(base.read_text().replace("max_visits = 20", "max_visits = 3"))
    assert load("wind-gearbox-front.toml").problem.parameters.max_visits == 3
    base.write_text('extends = "wind-gearbox-front"')
    assert "circle" in cli("run", "wind-gearbox.toml").err
