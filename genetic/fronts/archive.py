"""What a search for several objectives keeps."""

from genetic.evaluation.scores import Scores
from genetic.fronts.dominance import non_dominated, thinned
from operators.core.arrays import Floats

MOST_ALTERNATIVES = 20_000
"""An enumeration up to this size keeps every feasible plan for SMAA-2, which must rank them all for
each draw of weights. A larger one keeps only its front."""
_SNAPSHOT_SPACING = 1.3
"""The factor by which evaluations grow between snapshots, so that even a long run keeps few."""
_MOST_ON_FRONT = 500
"""A front of real-valued plans could grow without end, and each new batch is compared with it."""


class Archive:
    """The front so far, some of its earlier states and, on request, every feasible plan."""

    def __init__(self) -> None:
        self.front: Scores | None = None
        self.most: int | None = _MOST_ON_FRONT
        """The size to which the front is thinned."""
        self.everything: list[Scores] | None = None
        self.snapshots: list[tuple[int, float, Floats]] = []
        """Evaluations, seconds, and the front's costs."""

    def add(self, scores: Scores, evaluations: int, seconds: float) -> bool:
        """Take in new plans, and say whether the front changed."""
        if self.everything is not None:
            self.everything.append(scores.take(scores.violations == 0))
        before = self.front
        front = non_dominated(Scores.join([before, scores]) if before else scores)
        if not len(front.rows):
            return False
        self.front = thinned(front, self.most) if self.most else front
        if self._snapshot_is_due(evaluations):
            self.snapshots.append((evaluations, seconds, self.front.costs))
        return not before or before.costs.tobytes() != self.front.costs.tobytes()

    def _snapshot_is_due(self, evaluations: int) -> bool:
        if not self.snapshots:
            return True
        evaluations_then, _, _ = self.snapshots[-1]
        return evaluations > _SNAPSHOT_SPACING * evaluations_then
