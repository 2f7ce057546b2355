"""Compiled code is reused while all that it came from is the same, and only then."""

import errno
import importlib
import os
import pkgutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.core import caching

from tests.places import ROOT

SOURCES = {
    "limits": "STEP = 1.0\nTABLE = __import__('numpy').array([0.0])",
    "settings": "OFFSET = 0.0",
    "shapes": "from typing import NamedTuple\nclass Pair(NamedTuple):\n  a: float\n  b: float",
    "deep": (
        "from problems.kernels.compiling import inlined\n"
        "from plant.limits import STEP, TABLE\n"
        "@inlined\ndef grown(x): return x + STEP + TABLE[0]"
    ),
    "helpers": (
        "import plant.settings\n"
        "from problems.kernels.compiling import helper\n"
        "from plant.deep import grown\n"
        "@helper\ndef doubled(x, by=2): return by * grown(x) + plant.settings.OFFSET"
    ),
    "model": (
        "from problems.kernels.compiling import kernel\n"
        "from plant.helpers import doubled\n"
        "@kernel\ndef cost(pair): return doubled(pair.a)"
    ),
    "other": "UNUSED = 1",
}


class Plant:
    """A model in several files, which is imported afresh for each call."""

    def __init__(self, root):
        self.folder, self.cache = root / "plant", root / "cache"
        self.folder.mkdir()
        for name, source in SOURCES.items():
            (self.folder / f"{name}.py").write_text(source)

    def edit(self, name, old, new):
        path = self.folder / f"{name}.py"
        path.write_text(path.read_text().replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "plant"]:
            del sys.modules[name]

    def load(self):
        self.forget()
        cost = importlib.import_module("plant.model").cost
        return cost, importlib.import_module("plant.shapes").Pair(a=1.0, b=5.0)

    def call(self):
        """The answer, and whether it took compiling."""
        cost, pair = self.load()
        return cost(pair), not cost.stats.cache_hits

    def files(self, pattern="*.nb*"):
        return sorted(self.cache.rglob(pattern))


@pytest.fixture
def plant(tmp_path, monkeypatch):
    made = Plant(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(made.cache))
    assert made.call() == (4, True)
    yield made
    made.forget()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "answer"),
    [
        ("helpers", "by * grown", "3 * by * grown", 12),
        ("helpers", "by=2", "by=5", 10),
        ("deep", "x + STEP", "x - STEP", 0),
        ("limits", "1.0", "2.0", 6),
        ("limits", "[0.0]", "[3.0]", 10),
        ("settings", "0.0", "7.0", 11),
        ("shapes", "a: float\n  b", "b: float\n  a", 4),
    ],
    ids=["helper", "default", "helper's helper", "constant", "array", "attribute", "fields"],
)
def test_an_edit_to_anything_that_a_kernel_reaches_takes_effect(plant, name, old, new, answer):
    plant.edit(name, old, new)
    assert plant.call() == (answer, True)
    assert plant.call() == (answer, False)


def test_an_edit_elsewhere_costs_no_compiling(plant):
    plant.edit("other", "1", "2")
    assert plant.call() == (4, False)


@pytest.mark.slow
def test_a_process_that_began_before_an_upgrade_leaves_no_stale_code(plant):
    for path in plant.files():
        path.unlink()
    cost, pair = plant.load()
    plant.edit("deep", "x + STEP", "x - STEP")
    assert cost(pair) == 4
    assert plant.call() == (0, True)


DAMAGE = {
    "empty": lambda content: b"",
    "cut off": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: content[:40] + bytes(len(content) - 80) + content[-40:],
}


@pytest.mark.slow
@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_rebuilt(plant, pattern, damage):
    (path,) = plant.files(pattern)
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert plant.call() == (4, True)
    assert plant.call() == (4, False)


@pytest.mark.slow
@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EACCES])
def test_a_cache_that_takes_the_index_but_not_the_code_costs_nothing(plant, monkeypatch, number):
    def refuse(*_, **__):
        raise OSError(number, os.strerror(number))

    plant.edit("model", "pair.a", "pair.b")
    with monkeypatch.context() as full:
        full.setattr(caching.IndexDataCacheFile, "_save_data", refuse)
        full.setattr(Path, "unlink", refuse)
        assert plant.call() == (12, True)
    assert plant.call() == (12, True)


@pytest.mark.slow
def test_stale_files_do_not_pile_up(plant):
    before = plant.files()
    python = before[0].name.split(".")[2]
    for name in (f"model.cost-9.{python}.nbi", f"model.cost-9.{python}.1.nbc", "a.nbc.tmp.0f"):
        before[0].with_name(name).touch()
        os.utime(before[0].with_name(name), (0, 0))
    for _ in range(2):
        plant.edit("model", "@kernel", "\n@kernel")
        plant.edit("limits", "= 1.0", "= 1.0 + 1")
        assert plant.call()[1]
    assert plant.files() == before


def fingerprints():
    import problems
    from problems.kernels.fingerprint import fingerprint

    found = pkgutil.walk_packages(problems.__path__, "problems.")
    return [
        fingerprint(value)
        for module in found
        for value in vars(importlib.import_module(module.name)).values()
        if numba.extending.is_jitted(value)
    ]


@pytest.mark.slow
def test_another_process_finds_every_built_in_kernel_under_the_same_key():
    code = f"import {__name__} as here; print(*here.fingerprints())"
    there = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT)
    assert there.decode().split() == fingerprints() != []
