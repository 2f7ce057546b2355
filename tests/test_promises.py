"""Programs keep working: no promised name, argument, flag or key disappears.

Lines are added to `promises.txt`, and never taken out.
"""

import ast

import pytest

from tests.places import ROOT
from tests.surface import surface

PROMISED = set((ROOT / "tests" / "promises.txt").read_text().splitlines())


@pytest.fixture(scope="module")
def offered():
    return set(surface())


def test_nothing_that_was_promised_has_gone(offered):
    """An argument may become optional, but not the reverse."""
    assert not {line for line in PROMISED - offered if f"{line}, optional" not in offered}


def test_a_new_name_flag_or_key_is_promised_on_purpose(offered):
    """Not so a new method, which may be meant for our own use."""
    new = sorted(line for line in offered - PROMISED if not line.startswith(("method", "argument")))
    if new:
        pytest.fail("\n".join(["If they are meant, add these to tests/promises.txt:", *new]))


def test_the_models_use_only_promised_names():
    used = {
        f"name {node.module}.{alias.name}"
        for path in (ROOT / "problems").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith(("genetic", "operators"))
        for alias in node.names
    }
    assert used and not used - PROMISED
