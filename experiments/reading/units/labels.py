"""From a label, such as "k€" or "per year", to the units that it names."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

from experiments.reading.text.spelling import LONGEST_COMPARED, unaccented
from experiments.reading.units import vocabulary

Family = Literal["time", "money", "any", "unknown"]


class Unit(NamedTuple):
    """`size` of its `base`. Units convert if their bases agree. "Thousands" has no base."""

    text: str
    base: str
    size: float
    family: Family

    def suits(self, dimension: str) -> bool:
        """Whether it may be a unit of running time, work or money."""
        return self.family in ("any", "unknown", "money" if dimension == "money" else "time")

    def converts_to(self, other: "Unit") -> bool:
        """Whether their sizes can be compared."""
        signs = vocabulary.SIGN_OF
        return (
            not (self.base and other.base)
            or other.base in (self.base, signs.get(self.base))
            or self.base == signs.get(other.base)
        )


class Label(NamedTuple):
    """An amount's unit, and for a rate what it is per. Either may be left unsaid."""

    text: str
    unit: Unit | None = None
    per: Unit | None = None
    percent: bool = False

    @property
    def is_known(self) -> bool:
        """Whether it surely names a unit, and nothing else."""
        units = [unit for unit in (self.unit, self.per) if unit]
        return self.percent or (bool(units) and all(unit.family != "unknown" for unit in units))

    @property
    def usual_text(self) -> str:
        """The label as results write it."""
        above = self.unit.text if self.unit else "1"
        return _rate(above, self.per.text) if self.per else above if self.unit else self.text


def unit_text(measure: str, units: Mapping[str, str]) -> str:
    """A measure's unit, from that of each dimension. It is empty unless all are known."""
    above, _, below = measure.partition("/")
    known = {"1": "1", **units}
    if above not in known or (below and below not in known):
        return ""
    return _rate(known[above], known[below]) if below else known[above]


def _rate(above: str, below: str) -> str:
    singular = below.removesuffix("s")
    return f"{above}/{singular if singular in _UNITS else below}"


def _by_word(
    names: dict[str, str], base: str, sizes: dict[str, float], family: Family
) -> dict[str, Unit]:
    return {
        word: Unit(name, base or name, sizes.get(name, 1), family)
        for name, words in names.items()
        for word in words.split()
    }


_UNITS = (
    _by_word(vocabulary.CLOCK, "h", vocabulary.HOURS_IN, "time")
    | _by_word(vocabulary.DISTANCE, "km", vocabulary.KILOMETRES_IN, "time")
    | _by_word(vocabulary.COUNTS, "", {}, "time")
    | _by_word(vocabulary.CURRENCIES, "", {}, "money")
)
_MULTIPLIERS = {
    word: size for size, words in vocabulary.MULTIPLIERS.items() for word in words.split()
}
_PREFIXES = _MULTIPLIERS | {"t": 1e3}
"""Joined to a currency, as in k€ or the German TEUR."""
_WORD = re.compile(r"10\^\d|\d+(?:[., ]000)*s?|[^\W\d_]*\$s?|[^\W\d_]+|[€£¥₹₽₩₺%‰]")
_PER = re.compile(r"/|\b(?:per|por|par|pro|je)\b")
_INVERSE = re.compile(r"\^?[-\u2212]1$")
_DIGITS_OF_UNITS = re.compile(
    r"^[(\[].*[)\]]$|^1/|/.*|[x\u00d7] ?10[0., ]*|(?<![\d.,])(?<!\d )000|[²³]"
)
_YEAR = re.compile(r"(?:19|20)\d\d")
"""As in "2025 €", which is a remark."""
_POWER_OF_TEN = re.compile(r"10{2,9}|10{0,2}(?:[., ]000){1,3}")

NO_LABEL, PERCENT = Label(""), Label("%", percent=True)


@lru_cache(maxsize=4096)
def label_of(text: str) -> Label:
    """What a label says. One that is only a remark, such as "est.", has no unit."""
    text = " ".join(text[:LONGEST_COMPARED].split())
    plain = unaccented(re.sub("10(?=[²³⁴⁵⁶⁹])", "10^", text.casefold()))
    for pattern, word in vocabulary.COMPOUNDS.items():
        plain = re.sub(pattern, word, plain)
    words = set(_WORD.findall(plain)) - vocabulary.REMARKS
    if words and words <= vocabulary.PERCENT:
        return PERCENT
    if _INVERSE.search(plain) and (per := _unit(_INVERSE.sub("", plain), text)):
        return Label(text, None, per)
    above, *below = _PER.split(plain, maxsplit=1)
    per = _unit(below[0], text) if below else None
    if not per or per.family in ("unknown", "any"):  # As in "€ per repair".
        return Label(text, _unit(above, text))
    if (
        counted := set(_WORD.findall(above)) - vocabulary.REMARKS
    ) and counted <= vocabulary.PERCENT:
        return Label(text, None, per, percent=True)
    unit = _unit(above, text)
    is_count = unit and unit.family == "unknown"  # As in "failures per year".
    return Label(text, None if is_count else unit, per)


def has_number(text: str) -> bool:
    """Whether text is more than a unit, as ">20 h" is, but not "(1000 h)", "€ 000" or "1/h"."""
    return any(map(str.isdigit, _DIGITS_OF_UNITS.sub("", text)))


def loose_label_of(text: str) -> Label:
    """A header's brackets may say more than a unit of time, as in "h since overhaul".

    Beside a currency, a word that is not known is more likely a multiplier, and is not passed over.
    """
    label, words = label_of(text), re.findall(r"[^\s,;]+", text[:LONGEST_COMPARED].casefold())
    known = [word for word in words if label_of(word).is_known]
    rest = [word.rstrip(".") for word in words if word not in known]
    counts = any(word in vocabulary.NUMBERS or any(map(str.isdigit, word)) for word in rest)
    loose = label_of(" ".join(known))
    if label.is_known or counts or not (loose.is_known and loose.unit and loose.unit.base == "h"):
        return label
    return loose._replace(text=label.text)


def _unit(plain: str, text: str) -> Unit | None:
    units, size, strange = list[Unit](), 1.0, list[str]()
    words = _WORD.findall(plain)
    for word in words:
        if word in vocabulary.REMARKS or _YEAR.fullmatch(word):
            continue
        if word in _UNITS:
            units.append(_UNITS[word])
        elif multiplier := _multiplier(word):
            size *= multiplier
        elif joined := _joined(word):
            size *= joined[0]
            units.append(joined[1])
        else:
            strange.append(word)
    if any(map(_YEAR.fullmatch, words)):  # As in "year 2025".
        units = [unit for unit in units if unit.text != "years"]
    if words in (["m"], ["mm"], ["a"]):  # Minutes, months, metres or millions; years or a footnote.
        strange = words
    units = [
        unit
        for unit in units
        if not any(vocabulary.SIGN_OF.get(o.base) == unit.base for o in units)
    ]
    if strange or len(set(units)) > 1:
        if not units and all(word[0].isdigit() for word in strange):  # A footnote, or a range.
            return None
        return Unit(text, "".join(word.removesuffix("s") for word in words), 1, "unknown")
    if not units:
        return None if size == 1 else Unit(f"\u00d7{size:,.0f}", "", size, "any")
    return units[0] if size == 1 else _times(size, units[0])


def _multiplier(word: str) -> float | None:
    if word.startswith("10^"):
        return float(10 ** int(word[-1]))
    return (
        float(re.sub(r"\D", "", word)) if _POWER_OF_TEN.fullmatch(word) else _MULTIPLIERS.get(word)
    )


def _joined(word: str) -> tuple[float, Unit] | None:
    """A currency with a multiplier before or after it."""
    for prefix, size in _PREFIXES.items():
        for rest in (word.removeprefix(prefix), word.removesuffix(prefix) if prefix != "t" else ""):
            if rest in _UNITS and _UNITS[rest].family == "money":
                return size, _UNITS[rest]
    return None


def _times(size: float, unit: Unit) -> Unit:
    prefix = {1e3: "k", 1e6: "M"}.get(size) if unit.family == "money" else None
    return unit._replace(text=f"{prefix or f'{size:.15g} '}{unit.text}", size=size * unit.size)
