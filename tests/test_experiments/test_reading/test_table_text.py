"""Numbers, names and code pages in text files."""

from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from experiments.reading.tables import columns_of
from experiments.reading.text.decoding import decoded
from experiments.reading.units.labels import label_of
from experiments.reading.units.numbers import DecimalMark, written_in
from genetic import InputError, Parameters
from tests.test_experiments.test_reading.sheets import MISSIONS, column, table


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("US$ 20", 20, "US$"),
        ("R$ 4.200", 4200, "R$"),
        ("1 200,50 zł", 1200.5, "zł"),
        ("CHF 1'200", 1200, "CHF"),
        ("Rs. 1,00,000", 100_000, "₹"),
        ("20,- €", 20, "€"),
        ("$ -", 0, "$"),
        ("€1,5M", 1.5, "M€"),
        ("90 days", 90, "days"),
        ("150 mn", 150, "min"),
        ("€2mn", 2, "M€"),
        ("36:30", 36.5, "h"),
        ("2h30", 2.5, "h"),
        ("1 day, 2:00:00", 26, "h"),
        ("1 d 4 h", 28, "h"),
        ("9 per year", 9, "1/year"),
    ],
)
def test_a_number_with_its_unit(text, number, unit):
    written = written_in(text, DecimalMark(",", shown=True))
    assert (written.number, written.label.usual_text) == (number, unit)


@pytest.mark.parametrize("text", ["1-2", "10²", "5 m", "about 5", "5 or 6", "<5", "2 2024", "C3"])
def test_what_is_no_number(text):
    assert written_in(text, DecimalMark(".")) is None


@pytest.mark.parametrize(
    ("labels", "size"),
    [
        ("k€|€ 000|€'000|thousand euros|TEUR|10³ €|EUR x 1.000|2025 k€|k€ per repair", 1e3),
        ("M€|Mio. EUR|€ million", 1e6),
        ("h|operating hours|hh:mm|godz.|小时|h, est.", 1),
        ("days|días|Tage|дней|in d", 24),
    ],
)
def test_the_ways_to_write_a_unit(labels, size):
    assert {label_of(text).unit.size for text in labels.split("|")} == {size}


@given(
    st.lists(st.integers(1000, 10**9), min_size=1, max_size=5), st.sampled_from([".,", ",.", " ,"])
)
def test_thousands_are_settled_by_the_rest_of_the_file(scales, marks):
    cells = [f"{scale:,}".replace(",", marks[0]) for scale in scales]
    text = "name;shape;scale\n" + "".join(f"A;2{marks[1]}5;{cell}\n" for cell in cells)
    assert column(table(text), "scale") == scales


def test_thousands_that_nothing_settles_are_refused():
    with pytest.raises(InputError, match=r"'12\.000' is ambiguous: write 12000, or 12\.0"):
        table("name;scale;# section\nA;12.000;1.2")
    assert column(table("name;scale;# load\nA;12.000;0,8\nB;9;1"), "scale") == [12000, 9]
    with pytest.raises(InputError, match="ambiguous"):
        table("name;scale;notes\nA;37.125;1,2\nB;9;worn")
    assert column(table('name,repair cost\nA,"$1,200"'), "repair_cost") == [1200]


@pytest.mark.parametrize("nothing", ["-", "--", "\u2013", "n/a", "N/A", "n.a.", "none"])
def test_marks_for_nothing_are_empty(nothing):
    read = table(f"name,subsystem,age\nA,{nothing},{nothing}")
    assert read.values == [{"name": "A"}]


def test_a_required_name_may_look_like_a_mark_for_nothing():
    assert column(table("name,shape\nNA,2\n'-,2\n't Zand,2"), "name") == ["NA", "-", "'t Zand"]


def test_a_plugins_own_words_are_not_taken_for_empty_cells():
    class Row(Parameters):
        mode: Literal["none", "n/a", "full"] = "full"
        grade: str
        owner: str = "us"

    read = table("mode,grade,owner\nnone,-,none\nn/a,NA,-", columns_of(Row))
    assert read.values == [
        {"mode": "none", "grade": "-", "owner": "none"},
        {"mode": "n/a", "grade": "NA"},
    ]


def test_subsystems_that_differ_in_case_or_spacing_are_one():
    names = ["Line 1", "line1", "LINE  1", "idem", "1 10", "11 0", "Is\u0131", "ISI"]
    read = table("name,subsystem\n" + "".join(f"A,{name}\n" for name in names))
    assert column(read, "subsystem") == ["Line 1"] * 4 + ["1 10", "11 0"] + ["Is\u0131"] * 2
    assert "'line1' as 'Line 1'" in read.notes[0]


@pytest.mark.parametrize("cell", ["?", "tbd", "#N/A", "#REF!", "#¡REF!"])
def test_a_subsystem_that_is_not_known_is_refused(cell):
    with pytest.raises(InputError, match="row 2, column subsystem"):
        table(f"name,subsystem\nA,{cell}\nB,{cell}")


@pytest.mark.parametrize(
    ("cells", "values"),
    [("800|1.2k", [800, 1200]), ("€800|€1.5M", [800, 1.5e6]), ("200,- €|1.200,- €", [200, 1200])],
)
def test_amounts_of_one_column_are_read_alike(cells, values):
    read = table("name;repair cost\n" + "".join(f"A;{cell}\n" for cell in cells.split("|")))
    assert column(read, "repair_cost") == values and len(read.columns[0].labels) <= 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("duration (mm:ss)|01:02", "row 2.*like a clock"),
        ("duration (dd:hh:mm)|02:14:00", "row 2.*like a clock"),
        ("duration (hh.mm)|62.30", "row 2.*write 2:30"),
        ("duration|2:30|1.70833333", "row 3.*41 h"),
        ("duration|5 km|7 h", "row 3.*rows above are in km"),
    ],
)
def test_times_that_could_be_read_in_two_ways_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        table(text.replace("|", "\n"), MISSIONS)


def test_a_probability_above_one_can_only_be_a_percentage():
    read = table("duration,min reliability\n1,85\n2,99.5", MISSIONS)
    assert column(read, "min_reliability") == [0.85, 0.995] and "99.5%" in read.notes[0]
    mixed = table("duration,min reliability\n1,85\n2,0.9", MISSIONS)
    assert column(mixed, "min_reliability") == [85, 0.9]  # For validation to refuse.


WESTERN = (
    "São João|inspeções|Válvula nº 1|três|Ímã|AÇÃO|Chaudière|Pompe à eau|cœur|où|coût|créée|Größe|"
    "Öl|Süß|cañería|¿Qué?|più|caffè|lunedì|Kjøler|Blæser|Växellåda|Ø50|Jäähdytin|25°C|m³/h|£20|k€|"
    "Tuyère|Miljøanlæg|1ºandar|Estação Maracanã|½ inch|µm|“Bomba”|«Pompe»|ÁGUA|Élévateur"
)
OTHERS = {
    "cp1250": "główna|Łożysko|Wał|Bęben|Napęd|Śruba|Sieć|Pierścień|Čerpadlo|Převodovka|Měnič|"
    "Spínač|Ventil č. 1|Vůz|Hűtő|Főszivattyú|Pompă|Črpalka|Točak|Kućište",
    "gbk": "水泵A|风机|泵|泵A|A泵|1号泵|阀|压缩机|轴承",
    "cp1251": "\u041d\u0430\u0441\u043e\u0441|\u0412\u0430\u043b",
    "cp1254": "Soğutucu|Dişli",
    "big5": "馬達|風機",
    "shift_jis": "ポンプ|弁",
}


def test_western_names_are_read_without_a_question():
    for name in WESTERN.split("|"):
        assert decoded(f"name\n{name}".encode("cp1252")) == (f"name\n{name}", "cp1252", "")


@pytest.mark.parametrize("encoding", OTHERS)
def test_other_code_pages_are_refused_until_they_are_named(encoding):
    for name in OTHERS[encoding].split("|"):
        content = f"name\n{name}".encode(encoding)
        with pytest.raises(InputError, match="encoding is unclear"):
            decoded(content)
        assert decoded(content, encoding).text == f"name\n{name}"
        assert decoded(content, expected=[name]).text == f"name\n{name}"


def test_a_word_of_two_languages_is_read_as_western_and_questioned():
    assert "'Prêt' (cp1252) or 'Pręt' (cp1250)" in table("name\nPręt".encode("cp1250")).notes[0]


def test_a_file_that_was_saved_anew_as_unicode_is_not_garbled_by_its_old_encoding():
    assert decoded("Sprężarka".encode(), "cp1250").text == "Sprężarka"


def test_yes_and_no():
    class Row(Parameters):
        working: bool

    read = table("working\nYes\nnão\nWAHR\n0\n✓\nいいえ", columns_of(Row))
    assert column(read, "working") == [True, False] * 3
    for cell in ("-1", "maybe", "2"):
        with pytest.raises(InputError, match="should be yes or no"):
            table(f"working\n{cell}", columns_of(Row))


def test_times_in_several_units_keep_each_its_own():
    read = table("duration\n2 days\n5 h", MISSIONS)
    assert [row["duration"].label.text for row in read.values] == ["days", "h"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        ("name\nSão\nKühler\n".encode() + "Café".encode("cp1252"), "line 4: is not UTF-8"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        ("name\n" + "A\n" * 1_000_001, "limit of 1,000,000 rows"),
        ("name" + ";" * 20_000_001, "limit of 20,000,000 cells"),
    ],
    ids=["empty", "stray byte", "password", "long", "wide"],
)
def test_a_file_that_cannot_be_read_says_why(content, message):
    with pytest.raises(InputError, match=message):
        table(content)
