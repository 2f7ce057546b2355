"""Figures stay legible with long names, many rows and Chinese text."""

import io
import warnings

import pytest
from matplotlib.font_manager import fontManager

from experiments.output.charts import fonts
from experiments.output.charts.render import figure_of, render
from experiments.output.report import Report, report_files
from genetic import Plot, Series
from tests.test_experiments.test_output import samples
from tests.test_experiments.test_output.legibility import DPI, faults, labels_of
from tests.test_experiments.test_output.samples import CHINESE, EVERY_TYPE, LONG, SHORT

needs_chinese = pytest.mark.skipif(
    bool(fonts.fonts_for(samples.bars(CHINESE)).missing), reason="no font has Chinese"
)


def line(title):
    return Plot(title=title, series=[Series(x=[1, 2], y=[1, 2])])


@pytest.fixture
def listed_fonts(monkeypatch):
    """matplotlib's list of fonts as it would be if it had been made before any was installed."""
    own = [font for font in fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(fontManager, "ttflist", own)
    caches = (fonts._covering, fonts._list_new_fonts, fontManager._findfont_cached)
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()


@pytest.mark.slow
@pytest.mark.parametrize("pattern", [LONG, pytest.param(CHINESE, marks=needs_chinese)], ids=len)
@pytest.mark.parametrize("sample", EVERY_TYPE)
def test_no_label_meets_another_or_leaves_the_figure(sample, pattern, monkeypatch):
    assert faults(*labels_of(sample(pattern), monkeypatch)) == []


@pytest.mark.slow
def test_each_of_500_rows_and_52_periods_is_named(monkeypatch):
    chart = samples.grid(SHORT, 500).model_copy(update={"columns": samples.names("W{}", 52)})
    figure, labels = labels_of(chart, monkeypatch)
    texts = [text for text, _ in labels]
    assert set(chart.rows) <= set(texts) and {texts.count(name) for name in chart.columns} == {10}
    assert faults(figure, labels) == []


def test_each_of_many_bars_is_named(monkeypatch):
    figure, labels = labels_of(samples.many_bars(SHORT, 90), monkeypatch)
    assert set(samples.names(SHORT, 90)) <= set(dict(labels)) and faults(figure, labels) == []
    assert figure.axes[0].get_xlim() == pytest.approx((0, 2), abs=0.05)


def test_periods_that_differ_only_in_the_middle_are_told_apart(monkeypatch):
    periods = samples.names("Shutdown in week {} of the northern plant", 30)
    chart = samples.grid(SHORT, 1, 30).model_copy(update={"columns": periods})
    _, labels = labels_of(chart, monkeypatch)
    assert len({text for text, _ in labels if text.startswith("Shut")}) == 30


@pytest.mark.slow
def test_a_browser_puts_each_label_where_the_png_has_it(page, monkeypatch):
    for chart in (samples.small_stop("Pump {}"), samples.grid("Pump {}", 5, 30)):
        check_in_browser(chart, page, monkeypatch)


def check_in_browser(chart, page, monkeypatch):
    figure, labels = labels_of(chart, monkeypatch)
    page.set_content("<body style='margin: 0'>" + render(chart, ["svg"])["svg"].decode())
    shown = page.evaluate(
        "[...document.querySelectorAll('text')].map(t => [t.textContent, t.getBoundingClientRect()])"
    )
    scale, top = DPI / 96, figure.bbox.height
    for text, box in (label for label in labels if label[0].startswith("Pump")):
        middles = [
            (scale * (its["x"] + its["width"] / 2), top - scale * (its["y"] + its["height"] / 2))
            for name, its in shown
            if name == text
        ]
        assert any(box.contains(*middle) for middle in middles), text


@needs_chinese
@pytest.mark.slow
@pytest.mark.usefixtures("listed_fonts")
def test_chinese_is_drawn_later_too_and_with_a_stale_list_of_fonts():
    def pixels(name):
        chart = Plot(title="", series=[Series(x=["$^$", name], y=[1, 2])])
        with warnings.catch_warnings(action="error"):
            figure_of(chart).savefig(buffer := io.BytesIO(), format="raw")
        return buffer.getvalue()

    assert pixels("水泵") != pixels("阀门")  # Boxes would be alike.


@pytest.mark.slow
@pytest.mark.usefixtures("listed_fonts")
def test_letters_in_no_font_get_one_warning_and_are_left_to_the_browser(monkeypatch, caplog):
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", list)
    with pytest.warns(UserWarning, match="fonts-noto-cjk") as said:
        files = report_files(Report("", "", charts=[line("水泵"), line("阀门")]), ["png", "svg"])
    assert len(said) == 1 and not caplog.records
    assert ">水泵</text>" in files["水泵.svg"].decode() and b"fonts-noto" in files["report.html"]
    with pytest.warns(UserWarning, match="水"):
        figure_of(line("水泵"))


@pytest.mark.usefixtures("sketches")
@pytest.mark.filterwarnings("ignore:no installed font")
def test_each_figure_has_a_file_of_its_own_named_after_it():
    titles = ["Survival of 水泵", "Survival of 阀门", "Pompe à eau", "../x", "X!", "?", "泵" * 200]
    files = report_files(Report("", "", charts=list(map(line, titles))), ["svg"])
    stems = [name.removesuffix(".svg") for name in files if name.endswith(".svg")]
    expected = ["survival-of-水泵", "survival-of-阀门", "pompe-à-eau", "x", "x-2", "chart"]
    assert stems == [*expected, "泵" * 26]
