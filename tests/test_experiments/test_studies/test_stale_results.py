"""A stored run is reused only by the code that made it."""

import importlib
import os
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import pytest

from experiments import Experiment, compare, load
from genetic import InputError, Solver, solve
from problems.lifetimes import Weibull

pytestmark = pytest.mark.usefixtures("reports", "here")

HEAD = """
import dataclasses, enum, functools, os, pathlib
import numpy as np
from genetic import Objective, Parameters, Problem
from operators import Integer, Mutation
"""
MODEL = """
class Flat(Problem):
    genome = Integer(0, 3)
    objectives = [Objective("cost")]

    def evaluate_one(self, genes):
        return {{"cost": float({})}}
"""
SETTINGS = {"seeds": 1, "variants": [{"name": "only"}]}
PLUGIN = '[problem]\nkind = "model.py:Flat"\n[compare]\nseeds = 1\nvariants = [{ name = "only" }]\n'

# What the model evaluates, what stands above it, and a file beside it. Each holds the cost, 111.
WAYS = {
    "function": ("price()", "def price(): return 111"),
    "function's function": ("price()", "def inner(): return 111\ndef price(): return inner()"),
    "global": ("PRICE", "PRICE = 111"),
    "table": ("PRICES['a'][0]", "PRICES = {'a': [111]}"),
    "long array": ("PRICES[5000]", "PRICES = np.zeros(10_000)\nPRICES[5000] = 111"),
    "comprehension": ("sum([PRICE for _ in [1]])", "PRICE = 111"),
    "default": ("price()", "def price(value=111): return value"),
    "closure": ("price()", "price = (lambda value: lambda: value)(111)"),
    "partial": ("price()", "price = functools.partial(abs, 111)"),
    "cached": ("price()", "@functools.cache\ndef price(): return 111"),
    "decorated": ("price(1)", "@functools.singledispatch\ndef price(x): return 111"),
    "vectorised": ("price(1)", "price = np.vectorize(lambda x: 111)"),
    "object": ("SHOP.price", "class Shop: pass\nSHOP = Shop()\nSHOP.price = 111"),
    "property": ("Shop().price", "class Shop:\n  @property\n  def price(self): return 111"),
    "dataclass": ("Shop().price", "@dataclasses.dataclass\nclass Shop:\n  price: int = 111"),
    "parameters": ("Shop().price", "class Shop(Parameters):\n  price: int = 111"),
    "inner parameters": (
        "Shop(part={}).part.price",
        "class Part(Parameters):\n  price: int = 111\nclass Shop(Parameters):\n  part: Part | None",
    ),
    "enum": ("Price.A.value", "class Price(enum.Enum):\n  A = 111"),
    "environment": ("os.environ['PRICE']", "os.environ['PRICE'] = '111'"),
    "helper": ("helper.price()", "import helper", "def price(): return 111"),
    "helper's name": ("price()", "from helper import price", "P = 111\ndef price(): return P"),
    "helper's value": ("helper.P", "import helper\nhelper.P = 111", "P = 0"),
    "helper by getattr": ("getattr(helper, 'P' * 2)", "import helper\nhelper.PP = 111", ""),
    "late import": ("price()", "def price():\n  import helper\n  return helper.P", "P = 111"),
    "data file": ("pathlib.Path('helper.py').read_text()", "", "111"),
}


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PRICE", "0")
    yield
    sys.modules.pop("helper", None)


def script(cost, above="", helper="", price=111):
    """Run the definitions as a new process would."""
    Path("helper.py").write_text(helper.replace("111", str(price)))
    sys.modules.pop("helper", None)
    importlib.invalidate_caches()
    main = ModuleType("__main__")
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "__main__", main)  # Or pydantic would read the source of pytest.
        exec(HEAD + above.replace("111", str(price)) + MODEL.format(cost), vars(main))
    return vars(main)


def compared(problem, **solver):
    """The best cost, and how many runs were already stored."""
    told = []
    experiment = (
        problem if isinstance(problem, Experiment) else Experiment(problem, Solver(**solver))
    )
    document = compare(experiment, "out", SETTINGS, progress=lambda done, _: told.append(done))
    return document["variants"][0]["best"], told[0]


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
def test_a_script_resumes_until_what_it_reaches_is_edited(way):
    assert compared(script(*WAYS[way])["Flat"]()) == (111, 0)
    assert compared(script(*WAYS[way])["Flat"]()) == (111, 1)
    assert compared(script(*WAYS[way], price=222)["Flat"]()) == (222, 0)


def test_what_the_model_does_not_reach_may_change():
    assert compared(script("1", "SEEDS = 111")["Flat"]()) == (1, 0)
    assert compared(script("1", "\n\n# Moved down.\nSEEDS = 111", price=5)["Flat"]()) == (1, 1)


def test_a_notebook_sees_a_cell_that_is_run_again():
    notebook = script("price()", "def price(): return 1")
    problem = notebook["Flat"]()
    assert compared(problem) == (1, 0)
    exec("def price(): return 2", notebook)
    assert compared(problem) == (2, 0)
    assert solve(problem).objectives == {"cost": 2}


def test_a_model_that_fills_a_cache_and_keeps_a_log_still_resumes():
    above = "SEEN = {}\ndef price(n):\n  with open('log', 'a') as log: log.write('.')\n"
    problem = script("price(int(genes))", above + "  return SEEN.setdefault(n, 7)")["Flat"]()
    assert [compared(problem), compared(problem)] == [(7, 0), (7, 1)]


def test_a_function_held_by_the_problem_counts():
    problem = script("self.price()")["Flat"]()
    problem.price = lambda: 1
    assert compared(problem) == (1, 0)
    problem.price = lambda: 2
    assert compared(problem) == (2, 0)


def test_an_operators_helper_counts():
    above = "def step(): return 111\nclass Step(Mutation):\n"
    above += "  def mutate(self, row, genome, rng): return (row + step()) % 4"
    stored = []
    for price in (1, 1, 2):
        space = script("1", above, price=price)
        solver = {"algorithm": "ga", "generations": 1, "mutation": space["Step"]()}
        stored.append(compared(space["Flat"](), **solver)[1])
    assert stored == [0, 1, 0]


def test_a_users_lifetime_in_a_built_in_model_counts():
    built_in = load("jobs-3").problem

    def name(factor):
        class Own(Weibull):
            def survival(self, time):
                return super().survival(time) ** factor

        given = dict(built_in.parameters) | {"defect": Own(shape=2, scale=9)}
        return Experiment(type(built_in)(given)).digest()

    assert name(1) == name(1) != name(2)


def test_a_checkpoint_is_not_resumed_by_edited_code():
    def search(price, **options):
        problem = script(*WAYS["function"], price=price)["Flat"]()
        return solve(problem, {"algorithm": "ga", "generations": 3}, checkpoint="s.npz", **options)

    search(1, callback=lambda now: now.generations == 1)
    with pytest.raises(InputError, match="another problem"):
        search(2)
    seen = []
    search(1, callback=lambda now: seen.append(now.generations))
    assert seen[0] == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cost", "above", "why"),
    [
        ("eval('PRI' + 'CE')", "PRICE = 1", "Flat uses eval"),
        (
            "1 if self else subprocess.run(['simulator'])",
            "import subprocess",
            "uses subprocess.run",
        ),
        ("price.__globals__['P']", "P = 1\ndef price(): pass", "uses __globals__"),
        ("bool(SOURCE)", "SOURCE = (n for n in range(9))", "holds a generator"),
        ("1 if self else open(f'{self}.csv').read()", "", "reads a file"),
    ],
)
def test_code_that_cannot_be_followed_runs_again_and_says_why(cost, above, why):
    problem = script(cost, above)["Flat"]()
    with pytest.warns(UserWarning, match=why):
        assert [compared(problem), compared(problem)] == [(1, 0), (1, 0)]
    for version, stored in ((1, 0), (1, 1), (2, 0)):
        type(problem).code_version = version
        assert compared(problem) == (1, stored)


def test_a_plugin_file_follows_its_sibling(cli):
    Path("model.py").write_text(HEAD + "from helper import price" + MODEL.format("price()"))
    Path("study.toml").write_text(PLUGIN)
    for price, note in ((1, ""), (1, "Resuming"), (2, "the code or value of price")):
        Path("helper.py").write_text(f"def price(): return {price}")
        done = cli("compare", "study.toml", "--json")
        assert done.json["variants"][0]["best"] == price and note in done.err


@pytest.mark.slow
def test_a_worker_with_another_copy_of_a_helper_gives_no_result():
    experiment = Experiment(script(*WAYS["helper"])["Flat"]())

    def edit(done, _):
        Path("helper.py").write_text("def price(): return 222")

    (variant,) = compare(experiment, "out", SETTINGS, workers=2, progress=edit)["variants"]
    assert "another version of the module helper" in variant["runs"][0]["error"]


@pytest.mark.slow
def test_an_unchanged_script_has_one_name_in_every_process():
    above = """
import collections, logging, re, threading, time, numba, pandas
from scipy import interpolate, stats
from experiments import Experiment, load
from problems.lifetimes import Weibull
STARTED = time.time()
Row = collections.namedtuple("Row", "a")
THINGS = [
    {"pump", "valve", "seal"}, Row(1), object(), re.compile("a"), threading.Lock(),
    logging.getLogger("model"), stats.weibull_min(2, scale=9), Weibull(shape=2, scale=9),
    interpolate.CubicSpline([0, 1], [0, 1]), np.random.default_rng(1), numba.njit(lambda: 1),
    pandas.DataFrame({"name": ["a"], "cost": [1.5]}), collections.defaultdict(lambda: 1),
]
"""
    below = """
print(Experiment(Flat()).digest(), load("outage-planning").digest())
for example in ("selective-14", "fleet-5"):
    built_in = load(example).problem
    print(Experiment(type("Own", (type(built_in),), {})(built_in.parameters)).digest())
"""
    Path("run.py").write_text(
        HEAD + above + MODEL.format("len(THINGS) + ('a' in {'b', 'c'})") + below
    )
    command = [sys.executable, "-W", "error::UserWarning", "run.py"]
    first, second = (
        subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"
    )
    assert first == second and len(set(first.split())) == 4


@pytest.mark.slow
def test_runs_of_another_evomaint_are_kept_but_not_used(cli, edited_evomaint):
    Path("model.py").write_text(HEAD + MODEL.format(1))
    Path("study.toml").write_text(PLUGIN)
    cli("compare", "study.toml", "--out", "out")
    undrawn = "from experiments import cli; from experiments.studies import study; "
    undrawn += "study.report_files = lambda _: {}; cli.main()"
    done = subprocess.run(
        [sys.executable, "-Pc", undrawn, "compare", "study.toml", "--out", "out"],
        env=os.environ | {"PYTHONPATH": str(edited_evomaint)},
        capture_output=True,
        text=True,
    )
    assert "value of evomaint" in done.stderr and len(list(Path("out/runs").iterdir())) == 2
