"""Real commands that are told to terminate, or lose their terminal or a worker."""

import json
import os
import signal
import sys

import pytest

from tests.processes import COMMAND, started, wait_until
from tests.test_experiments.plant import write_plant

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

RUN = (COMMAND, "run", "plant.toml", "--time-limit", 200, "--out", "out")


@pytest.fixture(autouse=True)
def plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PLANT_SECONDS", "0.003")
    monkeypatch.setenv("PLANT_ACT", "open('searching', 'w').close()")
    write_plant()


def kept(folder):
    assert list(folder.glob("out/checkpoint-*.npz")) and (folder / "out/report.html").exists()
    return json.loads((folder / "out/result.json").read_text())


@pytest.mark.slow
def test_sigterm_keeps_the_best_plan_and_nohups_sighup_is_ignored(tmp_path):
    with started(*RUN, "--json", ignoring=[signal.SIGHUP]) as process:
        wait_until((tmp_path / "searching").exists)
        process.send_signal(signal.SIGHUP)
        process.send_signal(signal.SIGTERM)
        out, _ = process.communicate(timeout=120)
    assert process.returncode == 143
    assert json.loads(out) == kept(tmp_path) and kept(tmp_path)["stopped_by"] == "interrupt"


@pytest.mark.slow
def test_a_signal_to_the_whole_group_is_no_dead_worker(tmp_path):
    with started(*RUN, "--workers", 2) as process:
        wait_until((tmp_path / "searching").exists)
        os.killpg(process.pid, signal.SIGHUP)
        os.killpg(process.pid, signal.SIGTERM)
        _, err = process.communicate(timeout=120)
    assert process.returncode == 129 and kept(tmp_path)["stopped_by"] == "interrupt"
    assert "Traceback" not in err and "Warning" not in err


@pytest.mark.slow
def test_a_closed_terminal_keeps_the_best_plan(tmp_path):
    window, terminal = os.openpty()
    with started(*RUN, stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        wait_until((tmp_path / "searching").exists)
        os.close(window)
        process.send_signal(signal.SIGHUP)
        assert process.wait(120) == 129
    assert kept(tmp_path)["stopped_by"] == "interrupt"


@pytest.mark.slow
def test_a_study_that_is_terminated_keeps_its_run_and_says_so(tmp_path):
    variants = "compare.variants=[{name='a'}, {name='b', population=6}]"
    with started(COMMAND, "compare", *RUN[2:], "--set", variants) as process:
        wait_until((tmp_path / "searching").exists)
        process.terminate()
        _, err = process.communicate(timeout=120)
    assert process.returncode == 143 and "repeat the command" in err
    assert list(tmp_path.glob("out/runs/*.npz"))


@pytest.mark.slow
def test_a_dead_worker_has_an_exit_status_and_keeps_the_best_plan(tmp_path, cli, monkeypatch):
    monkeypatch.setenv("PLANT_ACT", f"os.getpid() == {os.getpid()} or os._exit(9)")
    done = cli(*RUN[1:], "--workers", 2, "--json")
    assert done.status == 4 and "repeat the command" in done.err
    assert done.json == kept(tmp_path) and done.json["stopped_by"] == "worker_lost"
