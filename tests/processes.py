"""Helpers for tests that run real commands."""

import socket
import sys
import time
from pathlib import Path

COMMAND = str(Path(sys.executable).with_name("evomaint"))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
