"""The failures and warnings of many runs, as a list short enough to read."""

from collections.abc import Mapping, Sequence
from typing import Any

_MOST_OF_A_KIND = 10
"""Distinct failures, and distinct warnings, that are spelt out. `summary.json` has the rest."""
_MOST_ABOUT_INPUT = 40
"""More than the tables of one experiment give, so that only those of many scenarios are cut."""


def about_input(manifest: Mapping[str, Any]) -> list[str]:
    """The warnings about a study's input. Each of a sweep's scenarios may add some."""
    texts = list(manifest.get("warnings", ()))
    more = f"{len(texts) - _MOST_ABOUT_INPUT} other warnings about the input are in summary.json"
    return texts[:_MOST_ABOUT_INPUT] + [more] * (len(texts) > _MOST_ABOUT_INPUT)


def gathered(outcomes: Sequence[tuple[str, Mapping[str, Any]]], noun: str) -> list[str]:
    """Each text once, with where it first arose and how often. What is left out is counted."""
    failures: dict[str, list[str]] = {}
    warnings: dict[str, list[str]] = {}
    for name, outcome in outcomes:
        if outcome["error"]:
            failures.setdefault(outcome["error"], []).append(name)
        for text in outcome["warnings"]:
            warnings.setdefault(text, []).append(name)
    lines = []
    if failed := sum(map(len, failures.values())):
        lines.append(f"{failed} of {len(outcomes)} {noun} failed")
    for kind, texts in (("failures", failures), ("warnings", warnings)):
        for text, (first, *others) in list(texts.items())[:_MOST_OF_A_KIND]:
            lines.append(f"{first}{f' and {len(others)} more' if others else ''}: {text}")
        if len(texts) > _MOST_OF_A_KIND:
            lines.append(f"{len(texts) - _MOST_OF_A_KIND} other {kind} are in summary.json")
    return lines
