"""Code that reads files by names that it works out is never taken to be the same."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

from genetic import Problem
from genetic.identity.fingerprint import fingerprint
from tests.toys import Knapsack


def table(name):
    return np.loadtxt(name)


class Named:
    def read(self):
        return table("hours.csv"), json.load(Path("index.json").open())


class Built:
    def read(self, site):
        return table("hours.csv"), table(f"rates-{site}.csv")


class Indexed:
    def read(self):
        return np.loadtxt(Path("index.json").read_text())


class Listed:
    def read(self):
        return [table(path) for path in ("hours.csv", *Path().iterdir())]


class Inherited:
    def read(self):
        return [kind().read() for kind in Named.__subclasses__()]


@pytest.mark.parametrize("kind", [Named, Built, Indexed, Listed, Inherited])
def test_only_files_that_are_all_named_are_known(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("hours.csv", "index.json", "rates-north.csv"):
        Path(name).write_text("1")
    assert bool(fingerprint(kind).unknown) == (kind is not Named)


def test_a_plug_in_keeps_its_name_when_our_own_files_are_moved(monkeypatch):
    before = fingerprint(Knapsack).of_class
    monkeypatch.setitem(sys.modules, "genetic.elsewhere", sys.modules[Problem.__module__])
    monkeypatch.setattr(Problem, "__module__", "genetic.elsewhere")
    assert fingerprint(Knapsack).of_class == before
