"""Every package that is imported is declared, and does not merely come along with another."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest

from tests.places import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
OWN = ("operators", "genetic", "problems", "experiments", "tests", "benchmarks")
EXTRAS = PROJECT["optional-dependencies"]


def normalised(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def extras_for(path):
    """The extras that must be installed before this file is used."""
    if path.parts[0] in ("tests", "benchmarks"):
        return list(EXTRAS)
    return [extra for extra in EXTRAS if any(extra in part for part in path.parts[1:])]


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


@pytest.fixture(scope="module")
def providers():
    return packages_distributions()


@pytest.mark.slow
@pytest.mark.parametrize("package", OWN)
def test_every_import_is_declared(package, providers):
    undeclared = []
    for path in (ROOT / package).rglob("*.py"):
        extras = extras_for(path.relative_to(ROOT))
        required = PROJECT["dependencies"] + [each for extra in extras for each in EXTRAS[extra]]
        declared = set(map(normalised, required))
        for name in set(imports_of(path)) - {*OWN, *sys.stdlib_module_names}:
            if not declared & set(map(normalised, providers.get(name, [name]))):
                undeclared.append(f"{name} in {path.relative_to(ROOT)}")
    assert not undeclared
