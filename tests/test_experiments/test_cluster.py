"""Against a real Dask scheduler and workers, on loopback."""

import json
import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from experiments import compare, load
from experiments.cluster import cluster_executor
from tests.processes import COMMAND, free_port, wait_until
from tests.test_experiments.test_studies.bowl import values

pytestmark = pytest.mark.slow

DASK = str(Path(sys.executable).with_name("dask"))
LOCAL = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--host", "127.0.0.1"]
MODEL = """
import os, pathlib, time
from genetic import Objective, Problem
from operators import IntegerVector

class Slow(Problem):
    genome = IntegerVector(0, 9, 12)
    objectives = [Objective("depth")]

    def evaluate_one(self, genes):
        time.sleep(0.01)
        pathlib.Path(f"ran-{os.getpid()}").touch()
        return {"depth": float(genes.sum())}
"""
STUDY = """
[problem]
kind = "model.py:Slow"
[solver]
algorithm = "ga"
population = 10
max_evaluations = 20
[compare]
seeds = 2000
variants = [{ name = "only" }]
"""


class Cluster(ExitStack):
    """Every process is started in the test's folder, and killed at its end."""

    def start(self, *command, log=os.devnull, **environment):
        process = subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=self.enter_context(Path(log).open("w")),  # noqa: SIM115
            env=os.environ | environment,
        )
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def worker(self, **environment):
        return self.start(
            DASK, "worker", self.address, "--nthreads", "1", "--no-nanny", *LOCAL, **environment
        )

    def command(self, name, *more):
        common = ["study.toml", "--out", name, "--json", "--scheduler", self.address]
        return self.start(COMMAND, name, *common, *more, log=f"{name}.log")


@pytest.fixture
def cluster(cli):
    Path("model.py").write_text(MODEL)
    Path("study.toml").write_text(STUDY)
    with Cluster() as cluster:
        port = str(free_port())
        cluster.address = f"tcp://127.0.0.1:{port}"
        cluster.scheduler = cluster.start(DASK, "scheduler", "--port", port, *LOCAL)
        yield cluster


def said(name):
    return Path(f"{name}.log").read_text()


def has_run(worker):
    return Path(f"ran-{worker.pid}").exists()


def test_workers_come_and_go_and_the_scheduler_dies(cluster, cli, edited_evomaint, reports):
    study = cluster.command("compare")
    wait_until(lambda: "has no workers" in said("compare"), 45)
    first = cluster.worker()
    wait_until(lambda: has_run(first))
    stranger, late = cluster.worker(PYTHONPATH=str(edited_evomaint)), cluster.worker()
    run = cluster.command("run", "--max-evaluations", "1000000")
    wait_until(lambda: has_run(late) and "other code" in said("compare"))
    first.kill()
    wait_until(lambda: list(Path("run").glob("*.npz")))

    cluster.scheduler.kill()
    assert study.wait(60) == 4 and "was lost" in said("compare")
    assert json.loads(run.communicate(timeout=60)[0])["stopped_by"] == "worker_lost"
    assert "Traceback" not in said("compare") + said("run") and not has_run(stranger)
    kept = [json.loads(path.read_text()) for path in Path("compare/runs").glob("*.json")]
    assert len(kept) > 2 and not any(each["error"] for each in kept)
    assert (
        "2 of 2" in cli("compare", "study.toml", "--out", "compare", "--set", "compare.seeds=2").err
    )


def test_another_version_is_refused_and_a_fatal_call_fails_alone(cluster, cli):
    Path("old/evomaint-0.0.1.dist-info").mkdir(parents=True)
    Path("old/evomaint-0.0.1.dist-info/METADATA").write_text("Name: evomaint\nVersion: 0.0.1\n")
    old = cluster.worker(PYTHONPATH="old")
    done = cli("run", "study.toml", "--scheduler", cluster.address)
    assert done.status == 2 and "has EvoMaint version 0.0.1" in done.err and not has_run(old)
    old.kill()
    old.wait()

    workers = [cluster.worker() for _ in range(3)]
    with pytest.warns(UserWarning), cluster_executor(cluster.address) as executor:
        wait_until(lambda: executor._max_workers == 3)
        with pytest.raises(ZeroDivisionError):
            executor.submit(divmod, 1, 0).result(60)
        with pytest.raises(BrokenExecutor, match="3 times"):
            executor.submit(os._exit, 1).result(60)
        assert [worker.wait(60) for worker in workers] == [1, 1, 1]
        waiting = executor.submit(os.getpid)
        assert executor._max_workers == 1 and not waiting.done()


@pytest.mark.usefixtures("sketches")
def test_a_real_cluster_without_a_shared_disk_gives_the_same_results(study, cli, tmp_path_factory):
    dask, address = str(Path(sys.executable).with_name("dask")), f"tcp://127.0.0.1:{free_port()}"
    local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--host", "127.0.0.1"]
    commands = [["scheduler", "--port", address.rpartition(":")[2], *local]]
    commands += [["worker", address, "--nthreads", "1", "--no-nanny", *local]] * 2
    experiment = load("study.toml")
    with ExitStack() as stack:
        for command in commands:
            elsewhere = tmp_path_factory.mktemp("node")
            process = stack.enter_context(
                subprocess.Popen([dask, *command], cwd=elsewhere, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
        spread = study("--scheduler", address)
        single = cli("run", "study.toml", "--scheduler", address, "--json")
        Path("model.py").unlink()  # From here on, the workers cannot have read it.
        from experiments.cluster import cluster_executor

        with cluster_executor(address) as executor:
            shipped = compare(experiment, "shipped", workers=executor)
    assert values(spread.json) == values(shipped) == values(compare(experiment, "here"))
    assert single.json["solution"] == experiment.solve().solution
