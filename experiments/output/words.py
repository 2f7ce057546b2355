"""Results in words, shared by every kind of output."""

import unicodedata
from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import islice
from typing import Any

from genetic import Progress, Result
from genetic.results.result import tried_every_plan

_ENDINGS = {
    "time_limit": "stopped at the time limit",
    "max_evaluations": "stopped at the evaluation limit",
    "generations": "stopped at the generation limit",
    "stagnation": "stopped improving",
    "target": "reached the target",
    "callback": "stopped by the callback",
    "interrupt": "interrupted",
    "worker_lost": "stopped because a worker died",
    "failures": "stopped because the problem's code failed on nearly all plans",
    "proof": "ended in a proof",
    "unconfirmed": "finished without a proof",
    "model_error": "stopped because HiGHS refused the model",
    "unbounded": "stopped because the linear model has no bound",
    "solver_error": "stopped because HiGHS failed",
}
_INFEASIBILITY = {
    "proved": "Infeasibility is proved.",
    "suspected": "Infeasibility is only suspected: a longer search may find a plan.",
    "disproved": "A further search did find a feasible plan, so nothing need be relaxed.",
}
_WHOLE_FROM, _WHOLE_BELOW = 1e6, 1e12
"""Between these a number is written in full, since a cost reads badly with an exponent."""
_DIGITS, _GAP_DIGITS = 6, 2
"""Of a number, and of a gap in per cent."""
_BRIEF_CHARACTERS = 100
"""About one line of a terminal."""
_REFERENCE_CHARACTERS = 300
"""A hypervolume means little without its whole reference point, which therefore gets more room."""


def printable(text: object, keep: str = "") -> str:
    """Text with its control characters spelt out, so that it cannot steer a terminal."""
    return "".join(
        repr(letter)[1:-1] if _is_control(letter) and letter not in keep else letter
        for letter in str(text)
    )


def _is_control(letter: str) -> bool:
    reorders = "\u202a" <= letter <= "\u202e" or "\u2066" <= letter <= "\u2069"
    return reorders or letter in "\ufffe\uffff" or unicodedata.category(letter) in ("Cc", "Cs")


def cell(value: Any) -> str:
    """A value for people to read: numbers have six digits."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return (
            f"{value:.0f}" if _WHOLE_FROM <= abs(value) < _WHOLE_BELOW else f"{value:.{_DIGITS}g}"
        )
    return "" if value is None else printable(value)


def label(name: str) -> str:
    """A metric's name as words."""
    return printable(name.replace("_", " "))


def unit_of(name: object, units: Mapping[str, str] | None) -> str:
    """The unit of a metric, however it is written: `break_length[2]` or "break length"."""
    known, stem = units or {}, str(name).partition("[")[0]
    return known.get(str(name)) or known.get(stem) or known.get(stem.replace(" ", "_"), "")


def titled(name: str, units: Mapping[str, str] | None, text: str = "") -> str:
    """A name as words, or some `text` about it, with its unit in brackets if that is known."""
    unit = unit_of(name, units)
    return (text or label(name)) + f" ({printable(unit)})" * bool(unit)


def amount(value: Any, name: str, units: Mapping[str, str] | None) -> str:
    """A metric's value, with its unit if that is known."""
    unit = printable(unit_of(name, units)) if type(value) in (int, float) else ""
    return f"{cell(value)} {unit.replace('1/', 'per ', unit.startswith('1/'))}".rstrip()


def headline(result: Result) -> str:
    """The answer in one line."""
    values = ", ".join(
        f"{label(name)} {amount(value, name, result.units)}"
        for name, value in result.objectives.items()
    )
    if result.front and result.recommendation:
        exact = "the exact front" if result.optimal else "a front"
        return f"Recommended from {exact} of {len(result.front):,}: {values}"
    if result.feasible:
        return f"{'Optimal' if result.optimal else 'Feasible'} plan: {values}"
    if result.algorithm is None:
        return f"Infeasible plan: {values}"
    verb = "exists" if result.stopped_by == "proof" else "found"
    return f"No feasible plan {verb}. The nearest has {values}"


def _way_out(result: Result, infeasibility: str) -> str:
    """How sure it is that nothing is feasible, and what can be done."""
    text = _INFEASIBILITY[infeasibility]
    if infeasibility == "suspected" and tried_every_plan(result):
        text = "Infeasibility is only suspected: every plan was tried, but on rough figures."
    if result.relaxations == []:
        return f"{text}\nNo change of an input was found that helps."
    if result.relaxations and result.relaxations[0].changes:
        return f"{text}\nAny one option is enough, as a plan has shown. A smaller one may exist."
    return text


def standing(now: Progress, objective: str) -> str:
    """Where a search stands."""
    if now.relaxing is not None:
        return "nothing feasible: looking for what to relax"
    best = "nothing feasible yet" if now.violation else f"best {label(objective)} {cell(now.value)}"
    bound = "" if now.bound is None else f", bound {cell(now.bound)}"
    if now.proving is not None:
        return f"proving: {best}{bound}"
    return f"{best}{bound}, {now.evaluations:,} evaluations"


def provenance(result: Result) -> str:
    """How the search found the plan. It is empty for a plan that was only evaluated."""
    if result.algorithm is None:
        return ""
    text = (
        f"{result.algorithm}, seed {result.seed}: {result.evaluations:,} "
        f"evaluation{'s' * (result.evaluations != 1)} in "
        f"{result.seconds:.2f} s, {_ENDINGS.get(result.stopped_by or '', 'stopped')}"
    )
    if result.proof_seconds:
        text += f"; {result.proof_seconds:.2f} s more for the bound"
    if result.gap is not None:
        text += f"\n{_bound(result, result.gap)}"
    if result.infeasibility:
        text += f"\n{_way_out(result, result.infeasibility)}"
    if result.reference_point:
        text += f"\nPicked as {result.recommendation}"
        reference = brief(result.reference_point, _REFERENCE_CHARACTERS)
        text += f"\nHypervolume {cell(result.hypervolume)}, from {reference}"
    return text


def _bound(result: Result, gap: float) -> str:
    """Both figures are rounded so that the sentence stays true."""
    name, value = next(iter(result.objectives.items()))
    lower = result.lower_bound is not None
    bound = (result.lower_bound if lower else result.upper_bound) or 0.0
    if not result.optimal:
        digits = max(_DIGITS, len(f"{bound:.0f}") * (abs(bound) < _WHOLE_BELOW))
        value = _rounded(bound, digits, ROUND_FLOOR if lower else ROUND_CEILING)
    claim = f"No plan can have {'less' if lower else 'more'} {label(name)} than"
    near = f"within {Decimal(repr(_rounded(100 * gap, _GAP_DIGITS, ROUND_CEILING))).normalize():f}%"
    if not gap:
        near = "optimal" if result.optimal else "as good as any"
    return f"{claim} {amount(value, name, result.units)}, so this one is {near}"


def _rounded(value: float, digits: int, direction: str) -> float:
    """The last digits of a sum are noise, and must not tip it."""
    return float(Context(digits, direction).plus(Decimal(f"{value:.12g}")))


def brief(solution: Any, width: int = _BRIEF_CHARACTERS) -> str:
    """A solution on one line."""
    if isinstance(solution, dict):
        parts = [
            brief(value) if isinstance(value, dict) else f"{printable(name)} {brief(value)}"
            for name, value in islice(solution.items(), width)
            if value is not None
        ]
        text = ", ".join(parts)
    else:
        text = (
            " ".join(map(brief, solution[:width])) if isinstance(solution, list) else cell(solution)
        )
    return text if len(text) <= width else text[: width - len("...")] + "..."
