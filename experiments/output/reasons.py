"""In words: why a job is in the plan, and what a relaxation asks for."""

from collections.abc import Iterable, Mapping

from experiments.output.words import amount, label, printable, unit_of
from experiments.reading.overrides import steps_of
from experiments.reading.text.values import as_toml
from genetic.results.findings import Relaxation, Violation, Work
from genetic.results.limits import WHOLE_PLAN

Units = Mapping[str, str] | None

_DIGITS = 4
"""Of an amount in a sentence. The stored result has all of them."""
_MOST_MISSES = 3
"""Named in one reason, which then still fits a cell."""
_MOST_KEYS = 4
"""Named for one relaxation. Its own file has all of them."""


def why(job: Work, units: Units) -> str:
    """The limits that need a job, or else what it is good for."""
    if job.misses is None or job.saves is None:
        return ""
    if job.misses:
        first, *others = job.misses[:_MOST_MISSES]
        parts = [f"{printable(first.constraint)} is missed {_by(first, units)}"]
        parts += [f"{printable(each.constraint)} {_by(each, units)}" for each in others]
        more = len(job.misses) - _MOST_MISSES
        return f"Without it, {'; '.join(parts)}" + f"; and {more} more" * (more > 0)
    gains = _changes(((name, by) for name, by in job.saves.items() if by > 0), units)
    losses = _changes(((name, -by) for name, by in job.saves.items() if by < 0), units)
    if gains:
        return f"No limit needs it. It improves {gains}" + f", but worsens {losses}" * bool(losses)
    return "No limit needs it" + f", and it worsens {losses}" * bool(losses)


def missed(violation: Violation, units: Units) -> str:
    """As in "budget by 300 € in period 4"."""
    return f"{printable(violation.constraint)} {_by(violation, units)}"


def asked_by(relaxation: Relaxation) -> str:
    """The limits that give way."""
    places: dict[str, list[str]] = {}
    for each in relaxation.violations:
        places.setdefault(each.constraint, []).append(each.place)
    if not places:  # Its plan keeps the limits on average, and needs room for a confidence.
        return "; ".join(dict.fromkeys(printable(steps_of(key)[-1]) for key in relaxation.changes))
    return "; ".join(
        printable(name) + (f" in {len(own):,} places" if own[1:] else _in(own[0]))
        for name, own in places.items()
    )


def changes_in(relaxation: Relaxation, units: Units) -> str:
    """The first keys, each with its present value and its new one."""
    keys = [
        f"{printable(key)} from {_value(relaxation.before.get(key))} "
        f"to {_value(value)} {_unit(key, units)}".rstrip()
        for key, value in list(relaxation.changes.items())[:_MOST_KEYS]
    ]
    more = len(relaxation.changes) - len(keys)
    return "; ".join(keys + [f"and {more:,} more"] * bool(more))


def _unit(key: str, units: Units) -> str:
    """That of the innermost step that has one, such as `budget` in `problem.budget.total`."""
    return printable(next(filter(None, (unit_of(step, units) for step in steps_of(key)[::-1])), ""))


def _value(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float):
        return f"{value:.12g}"
    return "unset" if value is None else printable(as_toml(value))


def _by(violation: Violation, units: Units) -> str:
    return f"by {_rough(violation.amount, violation.constraint, units)}{_in(violation.place)}"


def _in(place: str) -> str:
    return f" in {printable(place)}" * (place != WHOLE_PLAN)


def _changes(pairs: Iterable[tuple[str, float]], units: Units) -> str:
    return " and ".join(f"{label(name)} by {_rough(by, name, units)}" for name, by in pairs)


def _rough(value: float, name: str, units: Units) -> str:
    """A large amount keeps all its whole digits."""
    digits = max(_DIGITS, len(f"{value:.0f}"))
    return amount(float(f"{value:.{digits}g}"), name, units)
