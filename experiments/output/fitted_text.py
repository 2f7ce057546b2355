"""Text made to fit a width, in which a Chinese character counts as two Latin ones."""

import re

from rich.cells import cell_len, chop_cells

_CUT = "..."
_PIECES = re.compile(r"\s*(?:[\u2e80-\ua4cf][\u3001\u3002\uff09\uff0c]?|[^\s\u2e80-\ua4cf]+)")
"""What a line does not break within: a word, or a Chinese character and the stop that follows it."""


def shortened(text: str, width: int) -> str:
    """Text without as much of its middle as it must lose. Like names tend to differ at the end."""
    if cell_len(text) <= width:
        return text
    room = max(2, width - len(_CUT))
    head = _start(text, room // 2)
    return head + _CUT + _start(text[::-1], room - cell_len(head))[::-1]


def _start(text: str, width: int) -> str:
    text = text[:width]
    while cell_len(text) > width:
        text = text[:-1]
    return text


def lines_of(text: str, width: int, most: int) -> list[str]:
    """Text in at most `most` lines. If it needs more, it loses its middle."""
    room = width * most
    while len(lines := broken(shortened(text, room), width)) > most and room > width:
        room -= 1
    return lines


def words_of(text: str) -> list[str]:
    """The pieces between which a line may break."""
    return [piece.lstrip() for piece in _PIECES.findall(text)]


def broken(text: str, width: int) -> list[str]:
    """All of a text in lines. Only a word that is longer than a line is cut in two."""
    if cell_len(text) <= width:
        return [text]
    lines = [""]
    for piece in _PIECES.findall(text):
        if cell_len(lines[-1] + piece) <= width:
            lines[-1] += piece
        else:
            lines += chop_cells(piece.lstrip(), width)
    return [line for line in lines if line]
