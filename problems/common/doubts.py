"""Inputs that fit together so badly that one of them is probably in the wrong unit, or mistyped."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from problems.common.components import Aging, Component
from problems.fields import spelling_of
from problems.lifetimes import Distribution

_FAR_BELOW = 3
"""A life is far below a time if most items fail in this part of it. Hours beside days make it 24."""
_FAR_ABOVE = 1000
"""It is far above a time if most items last so many times as long."""
_OUTLIVED = 5
"""An item that wears out is seldom so many times as old as its characteristic life."""
_MOST_NAMED = 3
"""A doubt names so many things, and counts the rest."""
SAME_UNIT = "are both in the same unit?"


def some(names: Sequence[str]) -> str:
    """The first few, and how many more."""
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return ", ".join(map(repr, names[:_MOST_NAMED])) + more


def _mostly_ended(life: Distribution, times: ArrayLike) -> list[bool]:
    """At the characteristic life, which is a Weibull's scale, the cumulative hazard is 1."""
    return list((life.cumulative_hazard(times) >= 1).tolist())


def about_lives(
    lives: Mapping[str, Distribution], short: float, long: float, what: str
) -> Iterator[str]:
    """Lives far below the `short` time, or all far above the `long` one. `what` names those times."""
    ended = {
        name: _mostly_ended(life, [short / _FAR_BELOW, long * _FAR_ABOVE])
        for name, life in lives.items()
    }
    if brief := [name for name, (early, _) in ended.items() if early]:
        yield f"the lifetime (scale) of {some(brief)} is far below {what}, {short:g}; {SAME_UNIT}"
    if not any(late for _, late in ended.values()):
        yield (
            f"the lifetime (scale) of {some(list(lives))} is over {_FAR_ABOVE:,} times "
            f"{what}; {SAME_UNIT}"
        )


def about_components(components: Sequence[Component], missions: Sequence[float]) -> Iterator[str]:
    """Lives and ages beside the missions' durations, and subsystems that look mistyped."""
    lives = {each.name: each.life for each in components}
    yield from about_lives(
        lives, float(np.median(missions)), float(np.sum(missions)), "the missions' duration"
    )
    yield from about_ages({each.name: each for each in components})
    yield from _about_subsystems([each.subsystem for each in components])


def about_ages(items: Mapping[str, Aging]) -> Iterator[str]:
    """Ages that hardly any item would reach."""
    if aged := [
        name
        for name, each in items.items()
        if each.age and each.life.wears_out and each.life.model_dump().get("shape", 1) > 1
        if _mostly_ended(each.life, [each.age / _OUTLIVED])[0]
    ]:
        yield f"the age of {some(aged)} is over {_OUTLIVED} times its lifetime (scale); {SAME_UNIT}"


def _about_subsystems(subsystems: Sequence[str | None]) -> Iterator[str]:
    sizes, first, alike = Counter(filter(None, subsystems)), dict[str, str](), list[str]()
    for name, size in sizes.items():
        letters = unicodedata.normalize("NFKD", spelling_of(name))
        bare = ".".join(
            re.findall(r"[^\W\d_]+|[1-9]\d*|0$", re.sub(r"(?<!\d)\W|\W(?!\d)", "", letters))
        )
        if size > 1 and (not any(map(str.isalnum, name)) or name.casefold() in ("n/a", "none")):
            yield f"components of the subsystem {name!r} are in parallel; leave it out to mean none"
        elif first.setdefault(bare, name) != name:
            alike.append(f"{first[bare]!r} and {name!r}")
    if alike:
        yield f"the subsystems {alike[0]} are two; if not, spell them alike"
    if lone := [
        name for name, below in pairwise(subsystems) if name and sizes[name] == 1 and not below
    ]:
        yield (
            f"the subsystem {some(lone)} has one component; the empty subsystem after it means "
            "none, and not the one above"
        )


def about_limit(name: str, limits: ArrayLike, amounts: ArrayLike, what: str) -> Iterator[str]:
    """A limit above 0 that even the smallest of the `amounts` passes."""
    sizes, most = np.asarray(amounts, float), float(np.max(limits, initial=0))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if sizes.size and 0 < most < sizes.min():
        yield f"{name}, {most:g}, is below every {what}, the least being {sizes.min():g}; {SAME_UNIT}"
