"""`solve` under a request to terminate, in a program of the user's."""

import signal
import sys

import pytest

from genetic import solve
from tests.places import ROOT
from tests.processes import started
from tests.toys import Mixed

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

HOST = """
import signal, sys, time
from genetic import solve
from tests.toys import Mixed

def told_twice(now):
    if now.generations == 2:
        signal.raise_signal(int(sys.argv[1]))
        signal.raise_signal(int(sys.argv[1]))

result = solve(Mixed(), {"generations": 4}, callback=told_twice, checkpoint=sys.argv[2])
print(result.stopped_by, result.generations)
"""


def host(code, number, tmp_path, **options):
    arguments = sys.executable, "-c", code, int(number), tmp_path / "state.npz"
    with started(*arguments, cwd=ROOT, **options) as process:
        out, err = process.communicate(timeout=120)
    return process.returncode, out + err


@pytest.mark.slow
def test_the_host_gets_the_best_plan_but_starts_no_further_search(tmp_path):
    code = HOST + "solve(Mixed(), {'generations': 1}); print('went on')"
    assert host(code, signal.SIGTERM, tmp_path) == (-signal.SIGTERM, "interrupt 2\n")
    assert (tmp_path / "state.npz").exists()


@pytest.mark.slow
def test_a_host_that_lingers_is_still_terminated(tmp_path):
    code = (
        f"from genetic.system import signals; signals._SECONDS_TO_SAVE = 1.5{HOST}time.sleep(100)"
    )
    assert host(code, signal.SIGHUP, tmp_path) == (-signal.SIGHUP, "interrupt 2\n")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_the_hosts_own_handlers_stay(name):
    number, heard = getattr(signal, name), []
    original = signal.signal(number, signal.SIG_DFL)
    try:
        solve(Mixed(), {"generations": 0})
        assert signal.getsignal(number) is signal.SIG_DFL
        for handler in (signal.SIG_IGN, lambda *_: heard.append(name)):
            signal.signal(number, handler)
            result = solve(
                Mixed(), {"generations": 1}, callback=lambda _: signal.raise_signal(number)
            )
            assert result.stopped_by == "generations" and signal.getsignal(number) is handler
    finally:
        signal.signal(number, original)
    assert heard == [name, name]


@pytest.mark.slow
def test_a_host_whose_handler_exits_keeps_the_checkpoint(tmp_path):
    path, seen = tmp_path / "state.npz", []
    with pytest.raises(SystemExit):
        solve(
            Mixed(),
            {"generations": 4},
            checkpoint=path,
            callback=lambda now: now.generations == 2 and sys.exit(),
        )
    solve(Mixed(), {"generations": 4}, checkpoint=path, callback=seen.append)
    assert seen[0].generations == 2
