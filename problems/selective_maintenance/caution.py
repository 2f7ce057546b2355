"""How an anneal aims at a confidence: it takes actions to go badly, and leaves room to its limits.

Each search draws how badly, and how much room. The population then keeps whatever passes the test.
"""

import numpy as np

from genetic import Floats, Ints, SearchTask
from problems.selective_maintenance.confidence import Confidence
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.state import LEAST_RELIABILITY, LOG_RELIABILITY, SPENDING

_AT_THE_WORST = 0.5
"""The share of searches that take every age factor at its worst, and so need no room for the targets.
The rest lean that way too, since only so do they prefer the actions whose outcome is sure."""
_AIMS = (0.3, 1.1)
"""The range of the risk that a search aims at, as a share of that allowed. Most plans have room to spare
in some period, but must also pass beyond sampling error."""
_MEASURED_AT = (1.0, 0.6, 0.35, 0.2)
"""The shares of a search that are left when it measures its margins. By the last, its plan has taken
shape, and there is still time to fit it."""
_FIRST_SAMPLES, _MOST_CELLS, _FEWEST_HISTORIES = 4, 1_000_000, 100
"""The histories of each measurement, and bounds that keep it short for a large plant."""
_LEAST_SWEEPS = 50
"""A search with fewer moves for each gene, as the first has, takes the worst, to give a safe answer."""
_FEWEST_MOVES = 20_000
"""A search with fewer measures only once, or that would take most of its time."""


class Caution:
    """One search's `model`, and its `Margins`."""

    def __init__(self, confidence: Confidence, task: SearchTask, genes: int) -> None:
        self._confidence, self._task = confidence, task
        at_the_worst = task.rng.random() < _AT_THE_WORST or task.evaluations < _LEAST_SWEEPS * genes
        # Among ties, the ceilings are on the true costs.
        self._gloom = (
            0.0 if task.ceilings else 1.0 if at_the_worst else task.rng.triangular(0, 1, 1)
        )
        self._risk = confidence.risk * task.rng.uniform(*_AIMS)
        once = task.ceilings or task.evaluations < _FEWEST_MOVES
        self._due = list(_MEASURED_AT[: 1 if once else None])
        self.model = self._gloomy_model()

    def _gloomy_model(self) -> Model:
        model, parameters = self._confidence.simulator.model, self._confidence.simulator.parameters
        worst = model.age_factor.copy()
        for row, own in enumerate(
            parameters.actions_by_component() if parameters.human_error else ()
        ):
            worst[row, 1 : 1 + len(own)] = [action.triangle[-1] for action in own]
        return model._replace(age_factor=self._gloom * worst + (1 - self._gloom) * model.age_factor)

    def is_due(self) -> bool:
        """Whether the margins should be measured again."""
        return bool(self._due) and self._task.left <= self._due[0]

    def limits(self, plan: Ints, totals: Floats, limits: Floats) -> Floats:
        """Those that would give the risk aimed at, if the plan sat on them all."""
        self._due = [share for share in self._due if share < self._task.left]
        confidence, model = self._confidence, self.model
        count = min(_FIRST_SAMPLES * confidence.first_sample, _MOST_CELLS // confidence.cells)
        drawn = list(confidence.batches(plan, max(count, _FEWEST_HISTORIES), self._task.rng))
        chances = np.vstack([each.chance for each in drawn]).clip(LEAST_RELIABILITY)
        spent = model.spent(np.vstack([each.spending for each in drawn]))
        reliability, money = totals[LOG_RELIABILITY], model.spent(totals[SPENDING])
        kept = limits.copy()
        if self._gloom < 1:
            targets = np.isfinite(limits[LOG_RELIABILITY])
            kept[LOG_RELIABILITY] += _margins((reliability - np.log(chances)) * targets, self._risk)
        kept[SPENDING] -= _margins((spent - money) * np.isfinite(limits[SPENDING]), self._risk)
        if self._task.ceilings:  # Its plan has passed the test, and the walk must start feasible.
            kept[LOG_RELIABILITY] = np.minimum(kept[LOG_RELIABILITY], reliability)
            kept[SPENDING] = np.maximum(kept[SPENDING], money)
        return np.asarray(kept)


def _margins(departures: Floats, risk: float) -> Floats:
    """The same quantile of each period's, such that the share `risk` of histories pass some of them."""
    ordered = np.sort(departures, axis=0)
    ranks = [own.searchsorted(each) for own, each in zip(ordered.T, departures.T, strict=True)]
    return np.asarray(ordered[np.quantile(np.max(ranks, axis=0), 1 - risk, method="higher")])
