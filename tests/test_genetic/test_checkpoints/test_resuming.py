import threading

import numpy as np
import pytest

from genetic import InputError, solve
from tests.toys import CASES, Mixed, outcome


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_a_resumed_run_ends_like_an_unbroken_one(case, tmp_path):
    make, settings = CASES[case]
    path, cancel, seen = tmp_path / "state.npz", threading.Event(), []
    solve(make(), settings, checkpoint=path, callback=lambda now: now.generations == 1)
    solve(
        make(),
        settings,
        checkpoint=path,
        cancel=cancel,
        callback=lambda now: now.generations == 3 and cancel.set(),
    )
    assert all(array.dtype != object for array in np.load(path, allow_pickle=False).values())
    resumed = solve(
        make(), settings, checkpoint=path, callback=lambda now: seen.append(now.generations)
    )
    assert seen[0] == 3
    assert outcome(resumed) == outcome(solve(make(), settings))
    assert not path.exists()


@pytest.mark.slow
def test_a_checkpoint_is_never_mixed_with_other_inputs_and_a_damaged_one_is_passed_over(tmp_path):
    path, settings = tmp_path / "state.npz", {"max_evaluations": 900}
    solve(Mixed(), settings, checkpoint=path, callback=lambda _: True)
    with pytest.raises(InputError, match="another problem or other settings"):
        solve(Mixed(), settings | {"seed": 1}, checkpoint=path)
    path.write_bytes(path.read_bytes()[:500])
    result = solve(Mixed(), settings, checkpoint=path)
    assert "damaged" in result.warnings[0]
    assert outcome(result) == outcome(solve(Mixed(), settings))


def test_a_checkpoint_that_cannot_be_written_does_not_cost_the_result(tmp_path):
    result = solve(Mixed(), checkpoint=tmp_path / "absent" / "state.npz", callback=lambda _: True)
    assert result.feasible and "could not be written" in result.warnings[0]
