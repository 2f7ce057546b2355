"""Each group's fits, the best first, and how far they can be trusted."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from experiments.output.words import cell
from experiments.reading.records import Group
from experiments.reading.text.spelling import listed
from genetic import InputError
from problems.lifetimes.fitting import FAMILIES, Estimate
from problems.lifetimes.fitting.estimate import check_choices

_FEW_FAILURES = 5
"""With fewer failures, a fit is too uncertain to give without a warning."""
_CLOSE_AIC = 2
"""Families within this of the best are about as well supported (Burnham and Anderson, 2002)."""
_FAR_BEYOND = 2
"""A characteristic life over so many times the oldest record rests on the family, not on the data."""


class Choices(NamedTuple):
    """What to fit."""

    families: list[str]
    shape: float | None
    repair: Any

    @classmethod
    def of(
        cls, names: Sequence[str], shape: float | None, repair: str | None, repaired: bool
    ) -> "Choices":
        """From the options. A known shape, and a repaired unit's power law, are the Weibull's."""
        if repair and not repaired:
            raise InputError("needs --system, the column that names each unit").inside("--repair")
        usual = ["weibull"] if repaired or shape is not None else FAMILIES
        families = [name.strip().lower() for given in names or usual for name in given.split(",")]
        repair = (repair or "minimal").lower()
        for family in families:
            try:
                check_choices(family, shape, repair)
            except InputError as error:
                cause, (argument, *_) = error.faults[0]
                raise InputError(cause).inside(f"--{argument}") from None
        return cls(list(dict.fromkeys(families)), shape, repair)


class Ranking(NamedTuple):
    """A group and its estimates, by AIC."""

    group: Group
    estimates: list[Estimate]


def fit_groups(groups: Sequence[Group], choices: Choices, warnings: list[str]) -> list[Ranking]:
    """What cannot be fitted is added to the warnings. If nothing can, that is an `InputError`."""
    rankings, said = [], []
    for group in groups:
        estimates, causes = [], []
        for family in choices.families:
            try:
                estimates.append(Estimate(group.records, family, choices.shape, choices.repair))
            except InputError as error:
                causes.append(str(error))
        if estimates:
            rankings.append(Ranking(group, sorted(estimates, key=lambda each: each.fit.aic)))
            causes += doubts_of(rankings[-1])
        said += [f"{group.name}: {cause}" if group.name else cause for cause in causes]
    if not rankings:
        raise InputError("; ".join(dict.fromkeys(said)))
    warnings += dict.fromkeys(said)
    return rankings


def doubts_of(ranking: Ranking) -> Iterator[str]:
    """Why its best fit may mislead."""
    records, (best, *others) = ranking.group.records, ranking.estimates
    if records.failures < _FEW_FAILURES:
        yield f"too few failures ({records.failures}) for reliable estimates or a ranking"
    elif close := [each for each in others if each.fit.aic - best.fit.aic <= _CLOSE_AIC]:
        lives = [each.fit.b10 for each in (best, *close)]
        yield (
            f"AIC cannot separate {best.name} from {listed(each.name for each in close)}, as they are "
            f"within {_CLOSE_AIC}; their B10 lives range from {cell(min(lives))} to {cell(max(lives))}"
        )
    oldest, characteristic = float(records.time.max()), best.fit.lifetime.age_at_hazard(1)
    if characteristic > _FAR_BEYOND * oldest:
        yield (
            f"the {best.name}'s characteristic life (scale), {cell(characteristic)}, is far beyond "
            f"the oldest record, {cell(oldest)}; all that it says of later ages is extrapolation"
        )
    ends = {**best.fit.intervals, "b10": best.fit.b10_interval or ()}
    if open_ := [
        key
        for key, own in ends.items()
        if any(math.isinf(end) or not (end or key == "age_factor") for end in own)
    ]:
        yield f"the records leave the interval of the {best.name}'s {listed(open_)} open"
    yield from _about_repairs(best)


def _about_repairs(best: Estimate) -> Iterator[str]:
    factor, span = best.fit.age_factor, best.fit.intervals.get("age_factor")
    if span == (0, 1):
        yield "the records cannot tell perfect repairs from minimal ones, so age_factor means little"
    elif factor == 1:
        yield "age_factor is at its limit of 1: repairs do not lower the age, and may raise it"
    if others := [f"{peak:.3g}" for peak in best.region.peaks if peak != factor]:
        yield f"the likelihood has a peak that is nearly as high at an age_factor of {listed(others)}"
