"""Workers that come, go and outlive."""

import socket
import sys
import threading
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future

import pytest

from genetic import InputError, solve
from genetic.search import workers
from tests.processes import started
from tests.toys import CASES, Mixed, outcome

GA = {"algorithm": "ga", "population": 20, "generations": 6}


class Cluster(Executor):
    """Works on the spot until it is given a `fault`."""

    _max_workers, fault, calls = 1, None, 0

    def submit(self, function, *arguments):
        self.calls += 1
        future = Future()
        if self.fault:
            self.fault(future)
        else:
            future.set_result(function(*arguments))
        return future


def refusing(error):
    def refuse(_):
        raise error

    return refuse


FAULTS = {
    "broken at submit": refusing(BrokenExecutor()),
    "cancelled at submit": refusing(CancelledError()),
    "broken result": lambda future: future.set_exception(BrokenExecutor()),
    "cancelled result": lambda future: future.cancel() and future.set_running_or_notify_cancel(),
    "cancelled in silence": Future.cancel,
}


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_SENDING", 0)
    return Cluster()


def test_workers_that_join_late_get_their_share(cluster):
    calls = []

    def grow(now):
        calls.append(cluster.calls)
        if now.generations == 5:
            cluster._max_workers = 8

    assert (
        solve(Mixed(), GA, workers=cluster, callback=grow).solution == solve(Mixed(), GA).solution
    )
    assert calls[6] - calls[5] >= 8 > calls[5] - calls[4]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_lost_cluster_keeps_the_plan_and_the_checkpoint(cluster, fault, tmp_path):
    def fail(now):
        cluster.fault = FAULTS[fault] if now.generations == 2 else None

    path, giving_up = tmp_path / "state.npz", threading.Event()
    timer = threading.Timer(20, giving_up.set)
    timer.start()
    try:
        lost = solve(Mixed(), GA, workers=cluster, callback=fail, checkpoint=path, cancel=giving_up)
    finally:
        timer.cancel()
    assert lost.stopped_by == "worker_lost" and path.exists()
    assert solve(Mixed(), GA, checkpoint=path).solution == solve(Mixed(), GA).solution


def test_a_cluster_lost_before_any_plan_is_an_error_in_words(cluster):
    cluster.fault = FAULTS["broken result"]
    with pytest.raises(InputError, match="worker process died"):
        solve(Mixed(), GA, workers=cluster)


def test_no_wait_for_threads_is_untimed(monkeypatch):
    """On Windows such a wait is deaf to Ctrl-C."""

    class Threaded(Mixed):
        compiled = True

        def improve(self, genes, task):
            threading.Event().wait(0.02)
            return genes

    untimed, wait = [], threading.Condition.wait

    def spy(self, timeout=None):
        if timeout is None and sys._getframe(1).f_code.co_name == "result":
            untimed.append(self)
        return wait(self, timeout)

    monkeypatch.setattr(threading.Condition, "wait", spy)
    assert solve(Threaded(), {"generations": 2}, workers=2).generations == 2
    assert not untimed


ORPHANING = """
import os, socket, sys, time
from genetic.system import processes

def as_on_windows(*arguments, settle_in=processes._settle_in):
    os.getppid = lambda parent=os.getppid(): parent
    settle_in(*arguments)

def work(port):
    with socket.create_connection(("127.0.0.1", port)):
        time.sleep(600)

processes._settle_in = as_on_windows
pool = processes.start_processes(1)
pool.submit(work, int(sys.argv[1])).result()
"""


@pytest.mark.slow
def test_a_worker_ends_with_a_killed_parent_even_where_it_is_never_given_another():
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        started(sys.executable, "-c", ORPHANING, server.getsockname()[1]) as parent,
    ):
        server.settimeout(120)
        with server.accept()[0] as worker:
            parent.kill()
            worker.settimeout(20)
            assert worker.recv(1) == b""


@pytest.mark.slow
@pytest.mark.parametrize("case", ["memetic", "generic search", "nsga2 with search", "noisy"])
def test_workers_change_nothing(case):
    make, settings = CASES[case]
    assert outcome(solve(make(), settings, workers=2)) == outcome(solve(make(), settings))


@pytest.mark.slow
def test_an_expensive_problem_is_evaluated_in_other_processes(tmp_path):
    class Slow(Mixed):
        def evaluate_one(self, genes):
            import os
            import time

            time.sleep(0.005)
            (tmp_path / str(os.getpid())).touch()
            return super().evaluate_one(genes)

    settings = {"algorithm": "ga", "population": 30, "generations": 3}
    assert outcome(solve(Slow(), settings, workers=2)) == outcome(solve(Mixed(), settings))
    assert len(list(tmp_path.iterdir())) >= 2
