"""Rules for any schedule: what they count, and which are refused."""

import numpy as np
import pytest

from genetic import InputError
from problems.common.periods import Periods
from problems.common.rules.counters import Vocabulary
from problems.common.rules.rule import ComponentRule
from problems.common.rules.rulebook import Rulebook
from problems.common.schedules import Schedule
from tests.test_problems.test_common.rules_by_hand import misses_by_hand, random_rule

ACTIONS = [["none", "service", "overhaul"], ["none", "Overhaul"], ["none", "service"]]
MONTHS = ["Jan", "Feb", "Mar", "Apr"]


def book(*rules, names=MONTHS, actions=ACTIONS):
    schedule = Schedule("component", ["A", "B", "C, spare"], actions, Periods("break", names))
    words = Vocabulary(schedule, 1, {"pumps": [0, 1]}, "May")
    return Rulebook([ComponentRule.parse(rule) for rule in rules], words)


def misses(rules, plans):
    counts = rules.metrics(plans)
    each = [(c.excess(counts[c.metric]) > 0).sum(axis=1) for c in rules.constraints]
    return sum(each, np.zeros(len(plans), int))


@pytest.mark.parametrize("seed", range(30))
def test_counts_are_those_by_hand_and_only_hopeless_rules_are_refused(seed):
    rng, actions = np.random.default_rng(seed), [["none", "a", "b"], ["none", "a"], ["none", "a"]]
    names = ["A", "B", "C, spare"]
    rules = [random_rule(rng, "component", names, ["a", "none"], [1, 2, 3]) for _ in range(3)]
    schedule = (empty := book(names=MONTHS[:3], actions=actions)).schedule
    genome = schedule.genome()
    plans = genome.unpack(genome.numbered(np.arange(genome.count)))

    def by_hand(plan):
        done = {k: dict(enumerate(v, 1)) for k, v in empty.schedule.decode(plan)["plan"].items()}
        return len(misses_by_hand(rules, done, ["none"]))

    try:
        accepted = book(*rules, names=MONTHS[:3], actions=actions)
    except InputError:
        assert all(map(by_hand, plans))
        return
    missed = misses(accepted, plans)
    assert missed[::13].tolist() == list(map(by_hand, plans[::13]))
    assert (accepted.permitted(plans[missed == 0]) == plans[missed == 0]).all()


@pytest.mark.parametrize(
    ("keys", "count"),
    [
        ({}, 12),
        ({"component": "PUMPS "}, 8),
        ({"component": "C, spare"}, 4),
        ({"component": "A, B"}, 8),
        ({"component": "A; C, spare"}, 8),
        ({"component": '["A", "pumps"]'}, 8),
        ({"action": "overhaul"}, 4),
        ({"from": "feb", "to": "break 3"}, 6),
        ({"from": 0, "to": "May"}, 12),
    ],
)
def test_names_are_read_as_a_planner_writes_them(keys, count):
    assert book(keys | {"at_most": 99}).metrics(np.ones((1, 3, 4), int))["rule_1"] == [[count]]


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ([{"component": "pump", "at_most": 0}], r"rules\[1\].component: .*did you mean 'pumps'"),
        ([{"component": "B", "action": "service", "at_most": 0}], "action: unknown action"),
        ([{"to": "April", "at_most": 0}], "to: unknown break 'April'; did you mean 'Apr'"),
        ([{"from": "May", "at_most": 0}], r"only breaks 1 \(Jan\) to 4 \(Apr\)"),
        ([{"to": 0, "at_most": 0}], "to: is 0, but"),
        ([{"from": 3, "to": 2, "at_most": 0}], "from: is break 3"),
        ([{"every": 2}], "needs at_least or at_most"),
        ([{"at_least": 2, "at_most": 1}], "above at_most"),
        ([{"action": "service", "each": True, "at_least": 1}], "at most 0 can match in .* for B"),
        (
            [{"name": "booked", "component": "A", "to": 1, "at_least": 1}, {"to": 2, "at_most": 0}],
            r"rules\[1\]: rule 1 \('booked'\) contradicts rule 2: it needs 1 in break 1 \(Jan\)",
        ),
        (
            [{"every": 1, "at_most": 1}, {"component": "pumps", "at_least": 5}],
            "2 contradicts rule 1",
        ),
        (
            [{"component": "A", "every": 2, "at_least": 1}, {"component": "pumps", "at_most": 1}],
            r"rule 2 contradicts rule 1: it allows 1 in breaks 1 \(Jan\) to 4 \(Apr\), but 2",
        ),
        (
            [{"each": True, "at_least": 1}, {"at_most": 2}],
            "rule 2 contradicts rule 1: it allows 2 .* but 3 are needed",
        ),
        (
            [{"to": 2, "at_most": 0}, {"from": 3, "at_most": 0}, {"at_least": 1}],
            "rule 3 contradicts rule 1 and rule 2",
        ),
        (
            [{"component": "A", "action": a, "to": 1, "at_least": 1} for a in ACTIONS[0][1:]],
            "rule 1 contradicts rule 2",
        ),
    ],
)
def test_a_rule_that_cannot_be_meant_is_refused_with_its_row(rules, words):
    with pytest.raises(InputError, match=words):
        book(*rules)


def test_a_break_whose_name_is_a_number_or_is_shared_is_never_guessed():
    names = ["3", "4", "rest", "rest"]
    assert book({"from": "3", "to": "break 3", "at_most": 0}, names=names).counters[0][3:5] == (
        0,
        2,
    )
    for given in (3, "rest"):
        with pytest.raises(InputError, match="could be"):
            book({"to": given, "at_most": 0}, names=names)


def test_a_range_that_is_shorter_than_a_run_has_none_and_is_questioned():
    rules = book({"from": 3, "every": 3, "at_least": 9})
    assert not rules.constraints and "has no effect" in next(rules.doubts())
