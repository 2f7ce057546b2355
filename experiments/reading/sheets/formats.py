"""What a spreadsheet's number format, such as ``0.0%`` or ``[h]:mm``, adds to a cell's number."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]'
    r"|(?P<elapsed>\[(?:h+|m+|s+)\])|\[[^\]]*\]|[_*].|(?P<code>General|AM/PM|A/P|E[+-]|.)",
    re.IGNORECASE,
)
"""One piece of a format. Colours, conditions and padding say nothing, and have no name."""
_SIGNS = "$€£¥₹"
"""Currency signs that a format may hold without quotes."""
_LONGEST_FORMAT = 255
"""Excel allows no longer one."""


class NumberFormat(NamedTuple):
    """`hours` is a time shown from its hours down, and `minutes` one shown without them."""

    kind: Literal["number", "percent", "hours", "minutes", "date"] = "number"
    label: str = ""
    """Text shown beside the number, such as a currency or a unit."""
    prefix: str = ""
    """The part of that before the number, as in the code A-1."""
    digits: int = 1
    """The fewest shown before the decimal mark."""
    decimals: int = 0
    """The fewest shown after it."""
    scale: int = 1
    """What the number is divided by before it is shown."""
    wraps: bool = False
    """Whether a time is shown as on a clock, without its whole days."""


PLAIN = NumberFormat()


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    """The meaning of a format's first section, which is that for positive numbers."""
    label, prefix, codes, elapsed = "", "", "", False
    for piece in _PIECE.finditer(code[:_LONGEST_FORMAT]):
        own = piece["code"] or piece["elapsed"] or ""
        if own == ";":
            break
        elapsed |= bool(piece["elapsed"])
        label += piece["quoted"] or piece["escaped"] or piece["currency"] or ""
        if len(own) == 1 and (own in _SIGNS + " " or not own.isascii()):
            label += own
        elif len(own) == 1 or piece["elapsed"]:
            if own in "0#" and not set(codes) & set("0#"):
                prefix = label + "-" * bool(label and codes.endswith("-"))
            codes += own.lower()
    if "y" in codes or ("d" in codes and "h" not in codes):
        return NumberFormat("date")
    if "h" in codes:
        if "d" in codes and codes.index("m" if "m" in codes else "h") < codes.index("h"):
            return NumberFormat("date")
        return NumberFormat("hours", wraps=not elapsed and "d" not in codes)
    if "s" in codes or elapsed:
        return NumberFormat("minutes")
    if "m" in codes:
        return NumberFormat("date")
    if "%" in codes:
        return NumberFormat("percent")
    whole, _, part = codes.partition(".")
    commas = re.search(r"[0#](,*)[^0#]*$", codes)
    return NumberFormat(
        label=label.strip(" ()"),
        prefix=prefix.lstrip(),
        digits=max(1, whole.count("0")),
        decimals=part.count("0"),
        scale=1000 ** len(commas[1]) if commas else 1,
    )


_BUILT_IN = (
    {2: "0.00", 4: "0.00", 9: "0%", 10: "0%", 45: "mm:ss", 46: "[h]:mm", 47: "mm:ss"}
    | dict.fromkeys([18, 19, 20, 21, 32, 33, 34, 35], "h:mm")
    | dict.fromkeys([14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, *range(50, 59)], "yyyy")
)


def built_in_format(number: int) -> NumberFormat:
    """A format that Excel knows by number. Its currency is that of the reader's computer: none."""
    return number_format(_BUILT_IN.get(number, ""))
