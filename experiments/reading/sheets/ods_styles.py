"""The styles of an .ods workbook: number formats, hidden sheets, and text that is struck through."""

from collections.abc import Iterator

from experiments.reading.sheets.archive import Attributes
from experiments.reading.sheets.formats import PLAIN, NumberFormat

_FORMATS = ("number:number-style", "number:currency-style", "number:time-style")
_LABELS = ("number:text", "number:currency-symbol")
_MOST_PARENTS = 8
"""Styles inherit from one another. A damaged file could make that a circle."""
_MOST_DIGITS = 30
"""No spreadsheet program pads a number with more zeros."""


class Styles:
    """Collects them from the tags of a walk through the XML."""

    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self._formats: dict[str, NumberFormat] = {}
        self._styles: dict[str, Attributes] = {}
        self._style = self._format = ""
        self._labelling = False

    def start(self, tag: str, attributes: Attributes) -> None:
        """Take note of a tag that opens."""
        self._labelling = tag in _LABELS
        if tag == "style:style":
            self._style = attributes.get("style:name", "")
            self._styles[self._style] = attributes
        elif tag == "style:text-properties" and self._style:
            self._styles[self._style] |= attributes
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden.add(self._style)
        elif tag in _FORMATS:
            self._format = attributes.get("style:name", "")
            wraps = attributes.get("number:truncate-on-overflow") != "false"
            is_time = tag == "number:time-style"
            self._formats[self._format] = NumberFormat("minutes", wraps=wraps) if is_time else PLAIN
        elif self._format and tag == "number:hours":
            self._formats[self._format] = self._formats[self._format]._replace(kind="hours")
        elif self._format and tag == "number:number":
            places = attributes.get("number:decimal-places", "0")
            self._formats[self._format] = self._formats[self._format]._replace(
                prefix=self._formats[self._format].label,
                digits=min(
                    max(1, int(attributes.get("number:min-integer-digits", 1))), _MOST_DIGITS
                ),
                decimals=min(
                    int(attributes.get("number:min-decimal-places", places)), _MOST_DIGITS
                ),
                scale=int(float(attributes.get("number:display-factor", 1))) or 1,
            )
        elif self._format and tag == "style:map":
            # The style itself is for negative numbers, and first points to that for positive ones.
            positive = self._formats.get(attributes.get("style:apply-style-name", ""))
            self._formats[self._format] = positive or self._formats[self._format]
            self._format = ""

    def text(self, text: str) -> None:
        """Take note of the text in a tag."""
        if self._labelling and self._format and self._formats[self._format].kind == "number":
            own = self._formats[self._format]
            self._formats[self._format] = own._replace(label=f"{own.label} {text}".strip(" ()"))

    def end(self, tag: str) -> None:
        """Take note of a tag that closes."""
        self._labelling = False
        if tag == "style:style":
            self._style = ""
        elif tag in _FORMATS:
            self._format = ""

    def format_of(self, style: str) -> NumberFormat:
        """The number format of a cell's style."""
        return self._formats.get(next(self._inherited(style, "style:data-style-name"), ""), PLAIN)

    def is_struck(self, style: str) -> bool:
        """Whether a cell's style strikes its text through."""
        return next(self._inherited(style, "style:text-line-through-style"), "none") != "none"

    def _inherited(self, style: str, key: str) -> Iterator[str]:
        for _ in range(_MOST_PARENTS):
            if not (own := self._styles.get(style)):
                return
            if key in own:
                yield own[key]
            style = own.get("style:parent-style-name", "")
