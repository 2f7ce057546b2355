"""Installed fonts for the letters that matplotlib's own font lacks, such as Chinese ones."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, fontManager

from genetic.contract.charts import Chart

_OWN = "DejaVu Sans"
"""It comes with matplotlib, so a chart in Latin, Greek or Cyrillic is the same on every machine."""
_PREFERRED = (
    *("Noto Sans CJK SC", "Noto Sans SC", "Source Han Sans SC", "Microsoft YaHei", "PingFang SC"),
    *("Hiragino Sans GB", "Noto Sans CJK JP", "Yu Gothic", "Malgun Gothic", "Arial Unicode MS"),
)
"""The usual ones of Linux, Windows and macOS. They are tried first, and then all the others."""
_NO_LETTERS = ("lastresort", "emoji")
"""In the name of a font that has a box for every letter, or pictures that matplotlib cannot draw."""
_MOST_NAMED = 5
"""Missing letters that a warning gives as examples."""


class Fonts(NamedTuple):
    """The families that a chart needs, and the letters that no installed font has."""

    families: tuple[str, ...]
    missing: frozenset[str]

    def style(self, svg_as_text: bool) -> dict[str, Any]:
        """Settings for matplotlib. With letters missing, any SVG leaves its text to the browser."""
        return {
            "font.family": [*self.families, "sans-serif"],
            "font.sans-serif": [_OWN],
            "svg.fonttype": "none" if self.missing or svg_as_text else "path",
            # Type 42 is for TrueType outlines, which many Chinese fonts do not have.
            "pdf.fonttype": 42 if self.families == (_OWN,) else 3,
        }


def fonts_for(chart: Chart) -> Fonts:
    """The fonts for all the text of a chart. `repr` spells out control characters, as labels do."""
    letters = set(repr(chart))
    return _covering(frozenset(x for x in letters if not x.isascii()))


def missing_letters_warning(charts: Iterable[Chart]) -> str | None:
    """What to install, if some letters of these charts are in no font."""
    missing = sorted({letter for chart in charts for letter in fonts_for(chart).missing})
    if not missing:
        return None
    return (
        f"no installed font has the letters {' '.join(missing[:_MOST_NAMED])}"
        f"{' and others' * (len(missing) > _MOST_NAMED)}, so PNG and PDF figures show boxes for them. "
        "The page and the SVG figures leave them to the browser. Install a font that has them, such "
        "as Noto Sans (on Debian or Ubuntu: apt install fonts-noto-cjk fonts-noto-core), and draw "
        "them again"
    )


@contextmanager
def finding_quietly() -> Iterator[None]:
    """matplotlib logs a line for each font that lacks the weight asked for, and takes the nearest."""
    logger = logging.getLogger(font_manager.__name__)
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


@cache
@finding_quietly()
def _covering(letters: frozenset[str]) -> Fonts:
    families, missing = [_OWN], letters
    if missing:
        missing -= _letters_in(_OWN, missing)
    for family in _installed() if missing else ():
        if found := _letters_in(family, missing):
            families.append(family)
            if not (missing := missing - found):
                break
    return Fonts(tuple(families), missing)


def _letters_in(family: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        path = fontManager.findfont(
            FontProperties(family=[family]), fallback_to_default=False, rebuild_if_missing=False
        )
        font = font_manager.get_font(path)
    except (OSError, RuntimeError, ValueError):
        return frozenset()
    return frozenset(letter for letter in letters if font.get_char_index(ord(letter)))


def _installed() -> Iterator[str]:
    """Families to try. Those that matplotlib's list of fonts is too old to know come last."""
    yield from _listed()
    _list_new_fonts()
    yield from _listed()


def _listed() -> list[str]:
    bundled = Path(matplotlib.get_data_path())  # Its fonts for mathematics misuse letters' codes.
    names = {
        font.name
        for font in fontManager.ttflist
        if not Path(font.fname).is_relative_to(bundled)
        and not any(word in font.name.lower().replace(" ", "") for word in _NO_LETTERS)
    }
    others = sorted(names.difference(_PREFERRED), key=lambda name: ("Sans" not in name, name))
    return [*(name for name in _PREFERRED if name in names), *others]


@cache
def _list_new_fonts() -> None:
    """matplotlib lists the fonts once, and never sees those that are installed afterwards."""
    known = {font.fname for font in fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(OSError, RuntimeError, ValueError):  # Damaged, or only of bitmaps.
            fontManager.addfont(path)
