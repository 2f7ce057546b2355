"""Errors and warnings on the page, in words and with no traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from experiments.app.values import inert
from experiments.faults import explain


def lines(text: str) -> str:
    """A text whose lines stay apart, safe to show."""
    return "\n\n".join(inert(line.strip()) for line in text.splitlines())


def show_error(text: str) -> None:
    """An error in words, a line for each fault."""
    st.error(lines(text))


def show_warnings(texts: Iterable[str]) -> None:
    """Each in a box of its own."""
    for text in texts:
        st.warning(lines(text))


@contextmanager
def in_words() -> Iterator[None]:
    """Show whatever goes wrong inside, and carry on with the page."""
    try:
        yield
    except Exception as error:
        show_error(explain(error))
