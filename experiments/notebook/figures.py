"""Charts as matplotlib figures that a notebook shows without pyplot."""

import io
import warnings
from functools import partial

from matplotlib.figure import Figure

from experiments.output.charts.render import figure_of
from genetic.contract.charts import Chart

_DOTS_AN_INCH = 100
"""As Jupyter's own backend draws, so that a figure fits its cell."""


def shown_figure(chart: Chart) -> Figure:
    """IPython can show a Figure only once pyplot has made one. Until then, it asks the figure."""
    figure = figure_of(chart)
    vars(figure)["_repr_png_"] = partial(_png, figure)
    return figure


def _png(figure: Figure) -> bytes:
    with warnings.catch_warnings(action="ignore"):  # Glyphs missing from the font.
        figure.savefig(buffer := io.BytesIO(), format="png", dpi=_DOTS_AN_INCH)
    return buffer.getvalue()
