"""Weighing the signs that a row is totals: its label, its arithmetic, and where it stands."""

from enum import Enum, auto
from typing import NamedTuple

_TERMS_BEYOND_CHANCE = 3
"""One mission is often as long as the two before it, and seldom as all the three or more before it."""


class Verdict(Enum):
    """What to do about a row that looks like totals."""

    PASS_OVER = auto()
    REFUSE = auto()
    MENTION = auto()


class Named(Enum):
    """What a row's text calls it."""

    NOT = auto()
    """The row has no text."""
    OTHERWISE = auto()
    PARTLY = auto()
    """Such as "Pumps total", but also "Total overhaul"."""
    AS_MEAN = auto()
    AS_TOTAL = auto()
    SURELY = auto()


class Match(NamedTuple):
    """How a row's numbers compare with those above it. Shares are not added, and count apart."""

    sums: int
    """Columns in which it has the sum of several numbers."""
    copies: int
    """Those in which it repeats the only number."""
    means: int
    others: int
    own_share: bool
    """Whether it has a probability or factor of its own, as a row of data would."""
    terms: int

    @property
    def adds_up(self) -> bool:
        return bool(self.sums or ((self.copies or self.means) and not self.others))


class Standing(NamedTuple):
    """A row beside those around it."""

    last: bool
    first: bool
    gap: bool
    """Whether it leaves out a number that the row of data above it has."""
    lacks_share: bool
    """The same for a probability, which a row of totals cannot add up."""
    after_totals: bool
    nameless: bool
    named: bool
    """Whether it has a name where the table needs one, which may be "Total flow meter"."""
    stands_out: bool
    """Whether it follows an empty row, or is the first with any text."""


def verdict_on(named: Named, match: Match, row: Standing) -> Verdict | None:
    """None for a row of data that needs no word."""
    if named in (Named.NOT, Named.OTHERWISE):
        if not match.sums or (match.others and not row.nameless):
            return None
        is_data = named == Named.OTHERWISE and not row.nameless
        return _with_other_text(match, row) if is_data else _unlabelled(match, row)
    if named == Named.PARTLY:
        return _partly_labelled(match, row)
    return _as_mean(match, row) if named == Named.AS_MEAN else _as_total(named, match, row)


def _as_total(named: Named, match: Match, row: Standing) -> Verdict | None:
    """Amid the table, a whole row with numbers of its own is data, such as an action "total"."""
    suspect = named == Named.SURELY or row.last or row.first or row.gap
    if match.adds_up and (suspect or not (row.named and match.others)):
        return Verdict.PASS_OVER
    return Verdict.REFUSE if suspect else None


def _as_mean(match: Match, row: Standing) -> Verdict | None:
    """A job may be called "Media"."""
    if not row.last:
        return None
    if row.named and not row.gap:
        if match.others or not match.means:
            return None
        return Verdict.PASS_OVER if match.means > 1 else Verdict.REFUSE
    return Verdict.PASS_OVER if match.adds_up else Verdict.REFUSE


def _partly_labelled(match: Match, row: Standing) -> Verdict | None:
    if match.others or not match.adds_up or (row.named and match.own_share):
        return None
    if row.nameless or (row.named and row.gap):
        return Verdict.PASS_OVER
    if not match.sums:
        return Verdict.MENTION if row.gap else None
    is_sure = match.sums > 1 or match.terms >= _TERMS_BEYOND_CHANCE or row.after_totals
    return Verdict.PASS_OVER if is_sure and not row.named else Verdict.REFUSE


def _with_other_text(match: Match, row: Standing) -> Verdict | None:
    """Its text may be a name, or a word for totals that is not known here."""
    if row.gap and (match.sums > 1 or (row.lacks_share and not row.named)):
        return Verdict.REFUSE
    if not row.last or match.terms < _TERMS_BEYOND_CHANCE:
        return None
    is_odd = (row.stands_out or row.gap) and not match.own_share
    return Verdict.REFUSE if is_odd else Verdict.MENTION


def _unlabelled(match: Match, row: Standing) -> Verdict | None:
    """With no word for it, a row is dropped only if it is not whole, and more than a sum shows it."""
    several = match.sums + match.copies > 1
    if row.nameless or (row.gap and (several or row.after_totals)):
        return Verdict.PASS_OVER
    if match.own_share and not several:
        return None
    is_long = match.terms >= _TERMS_BEYOND_CHANCE
    if row.lacks_share or (row.last and (several or row.stands_out or is_long)):
        return Verdict.REFUSE
    return Verdict.MENTION if row.last or several or row.gap else None
