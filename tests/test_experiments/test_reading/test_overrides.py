"""Changes by dotted key."""

from experiments.cli.options import changes
from experiments.reading.overrides import changed, parse_override


def test_overrides_take_toml_or_text_and_reach_into_rows():
    document = {"rows": [{"name": "a", "x": 1}, {"name": "b.c", "x": 2}], "crossover": "block"}
    texts = ["rows.*.x=[1, 2]", 'rows."b.c".x=hi there', "rows[1].y=true", "crossover.rate=0.5"]
    assert changed(document, dict(map(parse_override, texts))) == {
        "rows": [{"name": "a", "x": [1, 2], "y": True}, {"name": "b.c", "x": "hi there"}],
        "crossover": {"name": "block", "rate": 0.5},
    }


def test_an_option_wins_over_set_and_a_later_set_over_an_earlier():
    given = changes(["solver.seed=1", "a.b=1", "a={}", "a.b=2"], seed=5)
    assert list(given.items()) == [("a", {}), ("a.b", 2), ("solver.seed", 5)]


def test_a_name_may_hold_an_equals_sign_or_be_a_number_with_leading_zeros():
    document = {"rows": [{"name": "02"}, {"name": "=P1"}]}
    assert changed(document, dict(map(parse_override, ['rows."=P1".x="a=b"', "rows.02.x=1"]))) == {
        "rows": [{"name": "02", "x": 1}, {"name": "=P1", "x": "a=b"}]
    }
