"""The manual's commands and code run, its links lead somewhere, and its reference is current."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest

import experiments
import genetic
import operators
import problems
from experiments.examples import FOLDER
from tests.places import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: ([\w-]+)=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
BRIEF = {"run": ["--time-limit", "1"], "compare": ["--max-evaluations", "200"]}
BRIEF["tune"] = ["--max-evaluations", "40", "--runs", "12"]
COUNTED = {"run": ["--max-evaluations", "300000", "--prove", "0"]}
"""For a page whose commands need a good plan from the last one, on however slow a machine."""


@pytest.mark.slow
@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
@pytest.mark.usefixtures("sketches")
def test_a_page_works(path, cli):
    text, brief = (
        path.read_text(encoding="utf-8"),
        COUNTED if path.stem in ("README", "planning") else BRIEF,
    )
    for language, marker, name, code in BLOCK.findall(text):
        if marker == "file":
            Path(name).write_text(code, encoding="utf-8")
        elif marker == "same-as":
            assert code == (FOLDER / name).read_text()
        elif language == "python":
            exec(code, {"__name__": "__main__"})
        elif language == "toml":
            assert tomllib.loads(code)
        for line in code.splitlines() if language == "sh" else ():
            program, command, *rest = shlex.split(line, comments=True)
            if program == "evomaint" and command != "app":
                done = cli(command, *rest, *brief.get(command, ()))
                assert done.status == 0, f"{line}\n{done.err}"


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_a_pages_links_lead_somewhere(path):
    for file, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", path.read_text("utf-8"))
    ):
        target = path.parent / file if file else path
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in titles
            ]


def test_the_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs/make_reference.py"))["reference"]()
    assert (ROOT / "docs/reference.md").read_text(encoding="utf-8") == made


@pytest.mark.parametrize("package", [operators, genetic, problems, experiments])
def test_the_public_names_exist_and_are_in_the_manual(package):
    manual = (ROOT / "docs/python.md").read_text()
    for name in package.__all__:
        assert getattr(package, name) and f"`{name}`" in manual


def test_the_architecture_names_only_files_that_exist():
    named = re.findall(r"[\w/]+\.py\b", (ROOT / "docs/architecture.md").read_text(encoding="utf-8"))
    folders = ("operators", "genetic", "problems", "experiments", "tests", "docs")
    files = [f"/{path.as_posix()}" for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert named and not [n for n in named if not any(file.endswith(f"/{n}") for file in files)]
