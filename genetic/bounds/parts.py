"""A problem's decomposition, checked, and with its metrics as the figures that `ties.py` describes."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from genetic.bounds.ties import Ties
from genetic.contract.constraints import passing_range
from genetic.contract.decomposition import Decomposition, Offer, Pricing
from genetic.contract.problem import Problem
from genetic.contract.tolerance import TOLERANCE
from genetic.system.tracebacks import users_line
from operators.core.arrays import Floats, Ints, Rows
from operators.core.errors import InputError

_PLANS_COMPARED = 8
"""A slip in a share shows on nearly any plan."""


class Unsound(Exception):
    """The decomposition failed or contradicts the problem, so nothing that it said can be trusted."""


class Columns(NamedTuple):
    """Some plans of one part."""

    plans: Rows
    figures: Floats

    @classmethod
    def join(cls, batches: Sequence["Columns"]) -> "Columns":
        """One after the other."""
        return cls(*map(np.concatenate, zip(*batches, strict=True)))

    def take(self, which: Any) -> "Columns":
        """Some of them."""
        return Columns(self.plans[which], self.figures[which])


class _Source(NamedTuple):
    """Which values of a metric give which figures."""

    metric: str
    places: Ints
    sign: float
    figures: slice


class Parts:
    """Making one raises `InputError` if the problem says that it has none for its objective."""

    def __init__(self, problem: Problem[Any]) -> None:
        self.genome, goal = problem.genome, problem.chosen_objectives[0]
        with _blaming("decomposition", unless=InputError):
            self.given = given = problem.decomposition(goal.name)
        with _blaming("decomposition"):
            if not isinstance(given, Decomposition):
                raise Unsound("it should be a Decomposition")
            self.places = [np.ravel(part).astype(np.int64) for part in given.parts]
            if sorted(np.concatenate(self.places).tolist()) != list(range(self.genome.size)):
                raise Unsound(f"`parts` should hold each of 0 to {self.genome.size - 1} once")
            with _blaming("share"):
                sample = given.share(0, self.genome.plainest()[None, self.places[0]])
            names = [goal.name, *(tie.metric for tie in given.ties)]
            if missing := [name for name in names if name not in sample]:
                raise Unsound(f"`share` gives no {missing[0]!r}")
            self._shapes = {name: np.shape(sample[name])[1:] for name in names}
            self._sources = [_Source(goal.name, np.zeros(1, np.int64), goal.sign, slice(0, 1))]
            self.ties = Ties(*self._lay_out_ties(), self._shared_figures())
            self._own_limits = any(each not in given.ties for each in problem.constraints)
            self._compare_shares(problem)

    def __len__(self) -> int:
        return len(self.places)

    def _compare_shares(self, problem: Problem[Any]) -> None:
        """On random plans, the shares may not make one of the problem's own constraints harder."""
        own = {tie.metric for tie in self.given.ties if tie in problem.constraints}
        if not own or self.given.shared:
            return
        rows = self.genome.sample(_PLANS_COMPARED, np.random.default_rng(0))
        try:
            metrics = problem.evaluate(self.genome.unpack(rows.copy()))
            shares = [self.columns(n, rows[:, each]).figures for n, each in enumerate(self.places)]
        except Exception:  # Either may fail on a plan that no search would keep.
            return
        least = np.sum(shares, axis=0) - TOLERANCE * np.abs(shares).sum(axis=0)
        for metric, places, sign, figures in self._sources[1:]:
            if metric in own:
                true = np.asarray(metrics[metric], float).reshape(len(rows), -1)[:, places]
                if (least[:, figures] > sign * true).any():
                    raise Unsound(f"the parts' `share` of {metric!r} does not add up to a plan's")

    def _lay_out_ties(self) -> tuple[Floats, Floats]:
        limits, scales = [np.empty(0)], [np.empty(0)]
        for tie in self.given.ties:
            least, most, scale = passing_range(tie, math.prod(self._shapes[tie.metric]))
            for sign, limit in ((-1.0, least), (1.0, most)):
                if len(places := np.flatnonzero(np.isfinite(limit))):
                    first = self._sources[-1].figures.stop
                    figures = slice(first, first + len(places))
                    self._sources.append(_Source(tie.metric, places, sign, figures))
                    limits.append(sign * limit[places])
                    scales.append(scale[places])
        return np.concatenate(limits), np.concatenate(scales)

    def kin(self) -> Ints:
        """For each tie, how many its constraint has."""
        counts = np.array([len(each.places) for each in self._sources[1:]], np.int64)
        return counts.repeat(counts)

    def _shared_figures(self) -> Floats:
        given = self.given.shared
        count = len(next(iter(given.values()), ()))
        nothing = {name: np.zeros((count, *shape)) for name, shape in self._shapes.items()}
        return self._figures(nothing | dict(given), count)

    def _figures(self, metrics: Mapping[str, Any], count: int) -> Floats:
        figures = np.empty((count, self._sources[-1].figures.stop))
        for metric, places, sign, target in self._sources if count else ():
            values = np.asarray(metrics[metric], float).reshape(count, -1)
            figures[:, target] = sign * values[:, places]
        if not np.isfinite(figures).all():
            raise Unsound("a share of a metric is not finite")
        return figures

    def columns(self, part: int, plans: Any) -> Columns:
        """Plans of a part, with their figures."""
        rows = self._rows(part, plans)
        with _blaming("share"):
            metrics = self.given.share(part, rows) if len(rows) else {}
            return Columns(rows, self._figures(metrics, len(rows)))

    def _rows(self, part: int, plans: Any, method: str = "") -> Rows:
        rows, genes = np.asarray(plans, self.genome.dtype), len(self.places[part])
        if rows.size % genes or (rows.ndim > 1 and len(rows) * genes != rows.size):
            raise Unsound(f"`{method}` should give rows of {genes} genes for part {part}")
        return rows.reshape(rows.size // genes, genes)

    def named(self, prices: Floats) -> dict[str, Any]:
        """Prices as a part is told them."""
        flat = {name: np.zeros(math.prod(shape)) for name, shape in self._shapes.items()}
        for metric, places, sign, figures in self._sources:
            flat[metric][places] += sign * prices[figures]
        return {name: flat[name].reshape(shape)[()] for name, shape in self._shapes.items()}

    def best(self, part: int, prices: Floats, pricing: Pricing) -> tuple[Columns, float]:
        """A part's best plans, and a priced cost that none of its plans can beat."""
        with _blaming("best"):
            if not isinstance(offer := self.given.best(part, pricing), Offer):
                raise Unsound("`best` should give an Offer")
            rows, bound = self._rows(part, offer.plans, "best"), offer.bound
            try:
                columns = self.columns(part, rows)
            except Unsound:
                self._require_in_genome(part, rows)
                raise
            if bound is None:
                bound = (columns.figures @ prices).min() if len(rows) else pricing.ceiling
            if bound == math.inf and not self._own_limits:
                raise Unsound(
                    f"`best` gave no plan for part {part}, which has no limits of its own"
                )
            if math.isnan(bound):
                raise Unsound("`best` gave a bound that is not a number")
            return columns, float(bound)

    def _require_in_genome(self, part: int, rows: Rows) -> None:
        whole = np.tile(self.genome.plainest(), (len(rows), 1))
        whole[:, self.places[part]] = rows
        if not self.genome.contains(whole).all():
            raise Unsound(f"`best` gave a plan that is outside the genome, for part {part}")

    @property
    def listable(self) -> bool:
        """Whether the parts can list their plans."""
        return type(self.given).below is not Decomposition.below

    def below(self, part: int, pricing: Pricing) -> Iterator[Columns]:
        """All of a part's plans under the ceiling, in one batch or more."""
        with _blaming("below"):
            for batch in chain([()], self.given.below(part, pricing)):
                plans, figures = self.columns(part, self._rows(part, batch, "below"))
                small = plans.astype(np.int8)  # Lists are long, and most genes fit in a byte.
                yield Columns(small if np.array_equal(small, plans) else plans, figures)

    def joined(self, plan_of: Callable[[int], Rows]) -> Rows:
        """Whole plans, from as many of each part's."""
        pieces = np.hstack([plan_of(part) for part in range(len(self))])
        rows = np.empty(pieces.shape, self.genome.dtype)
        rows[:, np.concatenate(self.places)] = pieces
        if not self.genome.contains(rows).all():
            raise Unsound("its parts' plans together are no plan of the genome")
        return rows


@contextmanager
def _blaming(method: str, unless: type[Exception] = Unsound) -> Iterator[None]:
    """An error in a problem's own code costs the bound, and not the plan."""
    try:
        yield
    except unless:
        raise
    except Exception as error:
        where = f", at {line}" if (line := users_line(error)) else ""
        raise Unsound(f"`{method}` failed with {type(error).__name__}: {error}{where}") from error
