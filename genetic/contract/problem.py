"""The contract between a maintenance model and everything else."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, Protocol, TypeVar, get_args

import numpy as np
from numpy.random import Generator

from genetic.contract.charts import AnyChart
from genetic.contract.constraints import Constraint
from genetic.contract.decomposition import Decomposition
from genetic.contract.jobs import Job
from genetic.contract.json_data import flattened, plain, refilled, reshaped
from genetic.contract.linear_model import LinearModel
from genetic.contract.objectives import Objective
from genetic.contract.search_task import SearchTask
from genetic.contract.tables import Table, keyed_rows
from operators.core.arrays import Floats, Ints, Rows
from operators.core.errors import InputError, shown, unknown_name
from operators.core.parameters import Parameters
from operators.genomes.base import Genes, Genome
from operators.genomes.composite import Composite

Metrics = Mapping[str, Any]
"""Figures by name. For a population, each is an array with one row for each plan."""

Solution = dict[str, Any]
"""A plan in the user's own names, as JSON holds it."""

P = TypeVar("P", bound=Parameters)

_WARM_UP_EVALUATIONS = 8
"""The search in `prepare` has only to make its compiled code load, so a few moves are enough."""


class Enumeration(Protocol):
    """Plans that can be listed by number."""

    @property
    def count(self) -> int:
        """How many there are."""

    def numbered(self, numbers: Ints) -> Rows:
        """The flat rows of the plans with these numbers, from 0."""


class Problem(Generic[P]):
    """A model to optimise. Subclass ``Problem[YourParameters]``.

    Declare `genome` and `objectives`, on the class or in `setup`, and write `evaluate_one` or
    `evaluate`. Everything else is optional.
    """

    kind: ClassVar[str] = ""
    """The name in results. By default, the class's."""
    schema: ClassVar[type[Parameters]] = Parameters
    """The class of the parameters, taken from the type argument."""

    parameters: P
    genome: Genome
    objectives: Sequence[Objective] = ()
    """All that may be optimised. The first is the default."""
    constraints: Sequence[Constraint] = ()
    metric_measures: Mapping[str, str] = {}
    """What each metric, constraint, variable, column or axis measures, by its name, in the words of
    `Measure`. Results then show the units of the user's input."""
    compiled: bool = False
    """Whether `evaluate` and `improve` run as compiled code, without the GIL. Such a problem gets
    threads rather than processes, and no cache."""

    replications: int = 0
    """Above 0, the problem is noisy: its metrics are the means of `simulate`, in place of `evaluate`,
    and reported figures come from this many histories."""
    plan_seconds: float | None = None
    """Roughly how long a plan takes to evaluate. It tells `auto` how many can be enumerated."""
    search_sweeps: int = 25
    """Evaluations for each gene in a thorough local search. A compiled one can afford hundreds."""
    keeps_ceilings: bool = False
    """Whether `improve` heeds `task.ceilings`. If not, the generic search looks among ties."""
    cheap_bound: bool = False
    """Whether its `decomposition` is so quick that every run should use it."""
    default_seconds: float = 10.0
    """The time limit when the user sets no limit."""

    _wanted: Sequence[str] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.kind = cls.__dict__.get("kind", cls.__name__)
        for base in cls.__dict__.get("__orig_bases__", ()):
            for argument in get_args(base):
                if isinstance(argument, type) and issubclass(argument, Parameters):
                    cls.schema = argument

    def __init__(
        self, parameters: P | Mapping[str, Any] | None = None, objectives: Sequence[str] = ()
    ) -> None:
        """Validate the parameters, and choose which objectives to optimise."""
        self.parameters = self.schema.parse(parameters or {})  # type: ignore[assignment]
        self._wanted = [objectives] if isinstance(objectives, str) else list(objectives)
        self.setup()
        if not isinstance(getattr(self, "genome", None), Genome):
            raise InputError(
                f"{self.kind} needs a `genome`, such as Real(0, 1), on the class or in `setup`"
            )
        for key, kind in (("objectives", Objective), ("constraints", Constraint)):
            declared = getattr(self, key)
            listed = isinstance(declared, Sequence) and all(isinstance(x, kind) for x in declared)
            if not (listed and self.objectives):
                raise InputError(f"{self.kind} needs `{key}` as a list: [{kind.__name__}(...)]")
        check_replications(self)
        offered = [objective.name for objective in self.objectives]
        for index, name in enumerate(self._wanted):
            if name not in offered:
                raise InputError(unknown_name("objective", name, offered), "objectives", index)
            if name in self._wanted[:index]:
                raise InputError(f"{name!r} is listed twice", "objectives", index)

    @property
    def chosen_objectives(self) -> list[Objective]:
        """The objectives being optimised."""
        offered = {objective.name: objective for objective in self.objectives}
        return [offered[name] for name in self._wanted or list(offered)[:1]]

    def setup(self) -> None:
        """Declare whatever depends on `self.parameters`."""

    def evaluate_one(self, genes: Genes) -> Metrics:
        """One plan's metrics, among them the objectives and what the constraints limit."""
        raise InputError(f"{self.kind} needs a method `evaluate_one` or `evaluate`")

    def evaluate(self, population: Genes) -> Metrics:
        """The metrics of many plans at once."""
        plans = [self.genome.unpack(row) for row in self.genome.pack(population)]
        scored = [self.evaluate_one(genes) for genes in plans]
        if not isinstance(scored[0], Mapping):
            raise InputError(f"{self.kind}.evaluate_one should return a dict of metrics")
        shared = [name for name in scored[0] if all(name in metrics for metrics in scored)]
        return {name: [metrics[name] for metrics in scored] for name in shared}

    def decode(self, genes: Genes) -> Solution:
        """The solution that these genes stand for."""
        return dict(plain(genes if isinstance(self.genome, Composite) else {"genes": genes}))

    def encode(self, solution: Solution) -> Genes:
        """The genes of a user's solution. Raise `InputError` for one that makes no sense."""
        if offers(self, "decode") and not offers(self, "encode"):
            raise InputError(
                f"{self.kind} has a `decode`, so it needs an `encode` to read plans back"
            )
        if isinstance(self.genome, Composite):
            return solution
        return self.genome.unpack(Composite(genes=self.genome).check(solution))

    def holding(self, solution: Solution) -> "Problem[P]":
        """The problem that scores a given solution, which may lie outside this one's search range."""
        return self

    # Optional methods that make the search quicker or stronger.

    def prepare(self) -> None:
        """Load what the search needs before its clock starts. A compiled problem is run once."""
        if not self.compiled:
            return
        rng = np.random.default_rng(0)
        population = self.repair(self.genome.unpack(self.genome.sample(1, rng)), rng)
        genes = self.genome.unpack(self.genome.pack(population)[0])
        self.starting_plans(rng)
        if self.replications:
            self.simulate(genes, 1, rng)
        else:
            self.evaluate(population)
        if offers(self, "improve"):
            weights = {goal.name: goal.sign for goal in self.chosen_objectives}
            task = SearchTask(weights, evaluations=_WARM_UP_EVALUATIONS, heat=0, rng=rng)
            self.improve(genes, task)

    def enumeration(self) -> Enumeration:
        """The plans among which an optimum is sure to be. By default, all of the genome's."""
        return self.genome

    def linear_model(self, objective: str) -> LinearModel:
        """The problem as a linear programme, for `milp`."""
        raise NotImplementedError

    def decomposition(self, objective: str) -> Decomposition:
        """The problem in parts, for a bound. Raise `InputError` to say why there are none."""
        raise InputError(f"{self.kind} has neither a `decomposition` nor a `linear_model`")

    def starting_plans(self, rng: Generator) -> Sequence[Genes]:
        """Plans from rules of thumb, to join the first population."""
        return ()

    def repair(self, population: Genes, rng: Generator) -> Genes:
        """Bring new plans nearer to feasible before they are evaluated."""
        return population

    def improve(self, genes: Genes, task: SearchTask) -> Genes:
        """Search near one plan, in place of the generic local search."""
        raise NotImplementedError

    def simulate(self, genes: Genes, histories: int, rng: Generator) -> Metrics:
        """Metrics of one plan, with a row for each simulated history.

        Plans compare best if each history uses the same random numbers whatever the plan.
        For a figure such as a cost rate, give a `Ratio`.
        """
        raise InputError(f"{self.kind} has no simulator")

    def family(self, genes: Genes) -> str | None:
        """A label that groups a noisy problem's plans. The best of each group is reported."""
        return None

    def advanced(self, genes: Genes, missions: int) -> P:
        """The parameters after so many missions of this plan, for `evomaint advance`."""
        raise InputError(f"{self.kind} cannot be advanced; selective-maintenance can")

    def pinned_parameters(self, cells: Mapping[tuple[int, int], Any]) -> P:
        """The parameters under which every feasible plan has these values in its `table`.

        Cells are by row and column, from 0. The web page uses it to optimise around them.
        """
        raise NotImplementedError

    def relaxed_keys(self, constraint: Constraint, values: Floats) -> Mapping[str, Any]:
        """The least change of the parameters, by dotted key, that lets these values pass a constraint.

        There is a value for each place, and most pass already. Without this method, a parameter that
        moves the limit is looked for by trial.
        """
        raise NotImplementedError

    # What to tell the user.

    def work_list(self, genes: Genes) -> Sequence[Job]:
        """The plan's jobs, in order of time."""
        raise NotImplementedError

    def cost_parts(self, genes: Genes) -> Mapping[str, float]:
        """What the plan's money goes on, by name. The parts add up to its whole cost."""
        return {}

    def weakest_links(self, genes: Genes) -> Sequence[tuple[str, str, float]]:
        """For each mission or period: its name, the part likeliest to fail, and its reliability."""
        return ()

    def baseline_plans(self, genes: Genes) -> Mapping[str, Genes]:
        """Simple plans by name, such as doing nothing, to show beside this one."""
        return {}

    def obstacles(self) -> Sequence[str]:
        """Reasons, known without searching, why no plan can be feasible."""
        return ()

    def input_doubts(self) -> Sequence[str]:
        """Inputs that are allowed, but fit together so badly that one is probably a slip.

        An experiment adds them to its results' warnings.
        """
        return ()

    def converged(self, genes: Genes) -> bool:
        """Whether the figures are accurate enough to call this plan optimal. If not, warn of why."""
        return True

    def warnings(self, genes: Genes) -> Sequence[str]:
        """What a user should know before trusting a plan."""
        return ()

    def details(self, genes: Genes) -> Metrics:
        """Further metrics of a reported plan, too slow or too large to compute for every plan."""
        return {}

    def table(self, genes: Genes) -> Table:
        """The plan as rows, for the terminal and the CSV file."""
        return Table(columns=["variable", "value"], rows=flattened(plain(self.decode(genes))))

    def from_rows(self, rows: Sequence[Mapping[str, Any]]) -> Solution:
        """The solution in an edited `table`. A fault's place is a row's index and a column."""
        if offers(self, "table"):
            raise InputError(
                f"{self.kind} has no `from_rows` to read its table; give a JSON solution"
            )
        template = plain(self.decode(self.genome.unpack(self.genome.plainest())))
        names = dict.fromkeys(name for name, _ in flattened(template))
        given = {str(row["variable"]): row["value"] for row in rows}
        varies = offers(self, "decode") and len(given) == len(rows) and given.keys() != names.keys()
        if varies and (solution := reshaped(template, given)):
            return solution
        found = keyed_rows(rows, "variable", names)
        return dict(refilled(template, (rows[found[name]]["value"] for name in names)))

    def extra_tables(self, genes: Genes, metrics: Metrics) -> Sequence[Table]:
        """Further tables for the report."""
        return ()

    def charts(self, genes: Genes, metrics: Metrics) -> Sequence[AnyChart]:
        """What to plot for a plan."""
        return ()


def offers(problem: Problem[Any], method: str) -> bool:
    """Whether a problem has its own version of an optional method."""
    return getattr(type(problem), method) is not getattr(Problem, method)


def check_replications(problem: Problem[Any]) -> None:
    """Refuse what is no number of histories."""
    count: object = problem.replications
    if count and not (isinstance(count, int | np.integer) and count > 0):
        raise InputError(
            f"{problem.kind} needs `replications` as a whole number of 0 or more (got {shown(count)})"
        )


def edge_warning(name: str, value: float, side: str) -> str:
    """Say that a better plan may lie outside the range searched."""
    return f"{name} = {value:g} is on the {side} edge of its range; widen that bound to be sure"
