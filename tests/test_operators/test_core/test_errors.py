from operators.core.errors import spell


def test_a_row_with_no_name_is_given_by_its_number_alone():
    assert (
        spell(("missions", 0, "duration"), {"missions": [{"name": None}]}) == "missions[1].duration"
    )
