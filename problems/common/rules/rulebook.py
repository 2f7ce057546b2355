"""A problem's rules, as its constraints and metrics."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from genetic import Constraint, Floats, Ints, Metrics
from problems.common.rules.contradictions import Judge, allowed_actions
from problems.common.rules.counters import Vocabulary
from problems.common.rules.rule import Rule
from problems.common.rules.table import counts_of, rule_table


class Rulebook:
    """Rules, checked against a schedule. Rule n has the metric `rule_n`, a list of its counts."""

    def __init__(self, rules: Sequence[Rule], vocabulary: Vocabulary) -> None:
        self.rules, self.schedule = rules, vocabulary.schedule
        self.counters = vocabulary.counters(rules)
        allowed = np.empty((0, 0, vocabulary.offered.shape[1]), bool)
        if rules:
            allowed = allowed_actions(self.counters, vocabulary)
            Judge(rules, self.counters, vocabulary, allowed).check()
        self.table = rule_table(self.counters, len(self.schedule.names), allowed)
        self.constraints = list(self._constraints())

    def _constraints(self) -> Iterator[Constraint]:
        names, periods = self.schedule.names, self.schedule.periods
        for row, grouped in groupby(self.counters, lambda counter: counter.rule):
            rule, (first, *others) = self.rules[row], grouped
            places = [periods.span(start, start + first.length - 1) for start in first.starts]
            if rule.each:
                apart = [names[counter.things[0]] for counter in (first, *others)]
                places = [f"{name}, {place}" for name in apart for place in places]
            if places:
                yield Constraint(
                    rule.title(row),
                    f"rule_{row + 1}",
                    at_least=first.limits[0],
                    at_most=first.limits[1],
                    places=places,
                    scale=min(
                        first.length, len(first.starts)
                    ),  # The most runs that share a period.
                    tolerance=0,
                )

    def metrics(self, plans: Ints) -> Metrics:
        """Each rule's counts, by plan."""
        if not self.constraints:
            return {}
        ends = np.cumsum([len(each.places) for each in self.constraints])
        parts = np.split(counts_of(self.table, plans), ends[:-1], axis=1)
        return {each.metric: part for each, part in zip(self.constraints, parts, strict=True)}

    def permitted(self, plans: Ints) -> Ints:
        """The plans, with the first action that is allowed in place of any that is not."""
        if not (allowed := self.table.allowed).size:
            return plans
        things, periods = np.arange(len(allowed))[:, None], np.arange(allowed.shape[1])
        return np.where(allowed[things, periods, plans], plans, allowed.argmax(axis=2))

    def relaxed_keys(self, constraint: Constraint, counts: Floats) -> dict[str, int]:
        """The limits that one rule needs, to allow these counts."""
        row, (least, most) = constraint.metric.removeprefix("rule_"), constraint.bounds
        changes = {}
        if counts.min() < least[0]:
            changes[f"rules.{row}.at_least"] = max(0, math.floor(counts.min()))
        if counts.max() > most[0]:
            changes[f"rules.{row}.at_most"] = math.ceil(counts.max())
        return changes

    def doubts(self) -> Iterator[str]:
        """Rules that have no effect."""
        word = self.schedule.periods.word
        for row, counter in {each.rule: each for each in self.counters if not each.starts}.items():
            yield (
                f"{self.rules[row].title(row)} has no effect: it holds in every {counter.length} "
                f"{word}s, and its range has only {counter.last + 1 - counter.first}"
            )
