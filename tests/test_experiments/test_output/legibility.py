"""What a reader would find wrong with a figure."""

import itertools

from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from experiments.output.charts.render import figure_of

DPI = 100
TOUCHING = 1.5
"""Pixels by which the boxes of two labels may meet while their letters stay apart."""


def labels_of(chart, monkeypatch):
    """The figure, and each text that is really drawn, with its box."""
    figure, drawn = figure_of(chart), {}

    def note(text, renderer):
        if text.get_visible() and text.get_text():
            drawn[text] = (text.get_text(), text.get_window_extent(renderer))

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", note)
        figure.set_dpi(DPI)
        figure.draw(RendererAgg(1, 1, DPI))
    return figure, list(drawn.values())


def faults(figure, labels):
    """Labels that leave the figure or run into each other, and axes that have no room left."""
    page = figure.bbox.padded(TOUCHING)
    found = [
        f"{text!r} leaves the figure"
        for text, box in labels
        if not (page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1))
    ]
    ordered = sorted(labels, key=lambda label: label[1].y0)
    for place, (text, box) in enumerate(ordered):
        for other, its in itertools.takewhile(
            lambda x, top=box.y1: x[1].y0 < top, ordered[place + 1 :]
        ):
            shared = Bbox.intersection(box, its)
            if shared is not None and min(shared.width, shared.height) > 2 * TOUCHING:
                found.append(f"{text!r} overlaps {other!r}")
    if figure.axes[0].bbox.width < 2.5 * DPI:
        found.append("the plot is squeezed")
    return found
