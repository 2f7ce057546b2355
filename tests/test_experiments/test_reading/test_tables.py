import datetime
import io
import itertools
import tomllib
import warnings
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from experiments import load
from experiments.examples import FOLDER
from experiments.experiment import build
from experiments.output.spreadsheets import to_csv
from experiments.reading.documents import parse_toml
from experiments.reading.solutions import read_solution
from experiments.reading.tables import IgnoredColumn, columns_of, parse_table
from genetic import InputError, Table, evaluate, solve
from problems.selective_maintenance.parameters import Component, Mission

COMPONENTS, MISSIONS = columns_of(Component), columns_of(Mission)
EXPECTED = [
    {"name": "Bomba São João", "shape": 1.5, "scale": 1237.5, "age": 10},
    {"name": "7", "shape": 2.125, "scale": 57},
]


def read(text, columns=COMPONENTS):
    return parse_table(text if isinstance(text, bytes) else text.encode(), "t.csv", columns).values


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("delimiter", "mark"), list(itertools.product(",;\t", ".,")))
def test_every_way_of_saving_gives_the_same_rows(encoding, delimiter, mark):
    rows = [
        ["Pumps, north; 2026"],
        [],
        [" Scale (h)", "Notes", "NAME ", "Shape", "age"],
        [f"1237{mark}5", "worn, see; log", " Bomba São João", f"1{mark}5", "10"],
        ["", "", "", "", ""],
        ["57", "", "7", f"2{mark}125", ""],
    ]
    lines = [delimiter.join(f'"{c}"' if delimiter in c else c for c in row) for row in rows]
    assert read("\r\n".join(lines).encode(encoding)) == EXPECTED


def test_a_workbook_gives_the_same_rows_from_the_sheet_that_fits():
    rows = [
        ["Plant"],
        [],
        [None, "Name", "Shape", "Scale", "Age"],
        [None, "Bomba São João", 1.5, "1237,5", 10],
        [None, 7, 2.125, 57],
    ]
    assert read(workbook(cover=[["hello"]], parts=rows)) == EXPECTED
    both = workbook(old=rows[:4], new=rows)
    with pytest.raises(InputError, match="fit equally"):
        read(both)
    assert parse_table(both, "", COMPONENTS, sheet="New").values == EXPECTED


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("duration;min reliability\n1.234,5;85 %", [1234.5, 0.85]),
        ('duration,Min-Reliability (%)\n"1,234.5",85.5', [1234.5, 0.855]),
        ("duration\n10,5", [10.5]),
        ("sep=;\nduration;severity\n1 234;1e-1", [1234, 0.1]),
    ],
)
def test_numbers_as_people_write_them(text, values):
    assert list(read(text, MISSIONS)[0].values()) == values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('duration,severity\n\n"1,234",1.5', "row 3, column duration: '1,234' is ambiguous"),
        ("duration;severity\n1,234;1", "ambiguous"),
        ("duration;severity\n1.234;1,5", "ambiguous"),
        ("duration,severty\n1,2", "row 1: unknown column 'severty'; did you mean 'severity'"),
        ("duration,reliability\n1,0.9", "did you mean 'min_reliability'"),
        ("duration,severity\n10,5,1", "row 2: has more cells than the header"),
        ("duration,severity\n9,\n10,5,", "row 3: has more cells than the header"),
        ('duration,note\n1,"worn\n2,fine', "row 2: opens a quote"),
        ("duration,Duration\n1,2", "appears twice"),
        ("severity\n1", "'duration' is missing"),
        ("duration,severity\n,1", "row 2, column duration: is empty"),
        ("duration\n5%", "no probability"),
        ("note,duration\n,1\n,2\nTotal,3", "row 4: looks like a row of totals"),
        ("duration,note\n1,\u041d\u0430\u0441\u043e\u0441".encode("cp1251"), "save it as UTF-8"),
        (b"PK\x03\x04broken", "not a workbook"),
        (workbook(a=[["duration", "severity"], [1, "#DIV/0!"]]), "row 2, column severity"),
        (workbook(a=[["duration", "severity"], [1, "=A2*2"]]), "no saved value"),
        (workbook(a=[["duration"], [datetime.date(2026, 1, 5)]]), "date"),
    ],
    ids=lambda value: value if isinstance(value, str) else "file",
)
def test_what_is_unclear_is_refused_with_its_place(content, message):
    with pytest.raises(InputError, match=rf"t\.csv: .*{message}"):
        read(content, MISSIONS)


def test_an_unused_column_of_numbers_is_mentioned():
    with pytest.warns(IgnoredColumn, match="'crew'"):
        assert read("duration,crew\n1,2", MISSIONS) == [{"duration": 1}]


def test_a_file_with_tables_equals_its_inline_form_and_names_their_rows(cli):
    inline = load("selective-14").resolved()["problem"]
    Path("data").mkdir()
    for key in ("components", "actions", "missions"):
        columns = list(inline[key][0])
        rows = [[row.get(column) for column in columns] for row in inline[key]]
        Path(f"data/{key}.csv").write_bytes(to_csv(Table(columns=columns, rows=rows)))
    paths = "\n".join(f'{key} = "{key}.csv"' for key in ("components", "actions", "missions"))
    Path("data/plant.toml").write_bytes(
        f'# São João\nextends = "selective-14"\n[problem]\n{paths}'.encode("cp1252")
    )
    assert load("data/plant.toml").resolved()["problem"] == inline
    assert load("data/plant.toml", {"problem.components.C2.age": 3}).problem.model.age[1] == 3
    table = Path("data/actions.csv")
    table.write_bytes(table.read_bytes().replace(b"C2,replace", b"C22,replace"))
    assert (
        "actions.csv: row 5, column component: unknown component 'C22'"
        in cli("check", "data/plant.toml").err
    )


@pytest.mark.parametrize(
    "name",
    [
        "selective-14",
        "fleet-5",
        "jobs-3",
        "break-6",
        "lifecycle-6",
        "wind-gearbox",
        "standby",
        "outage-planning",
    ],
)
def test_an_exported_plan_is_read_back(name, tmp_path):
    changes = {
        "lifecycle-6": {"problem.replications": 4},
        "wind-gearbox": {"problem.replace_at": "inf"},
    }
    problem = load(name, changes.get(name)).problem
    result = solve(problem, {"algorithm": "ga", "max_evaluations": 30})
    (tmp_path / "plan.csv").write_bytes(to_csv(result.table))
    (tmp_path / "plan.xlsx").write_bytes(workbook(plan=[result.table.columns, *result.table.rows]))
    for file in ("plan.csv", "plan.xlsx"):
        assert evaluate(
            problem, read_solution(tmp_path / file, problem)
        ).objectives == pytest.approx(result.objectives)


def test_an_edited_plan_is_scored_and_its_faults_placed(cli):
    names = {"problem.machines.M1.name": "=1+1", "problem.periods": 2}
    problem, path = load("fleet-5", names).problem, Path("plan.csv")
    rows = [
        "machine;Period 2;period 1",
        "'=1+1;Replace;idle",
        *(f"M{n};operate;operate" for n in range(2, 6)),
    ]
    path.write_text("\n".join(rows))
    assert read_solution(path, problem)["plan"]["=1+1"] == ["idle", "replace"]
    for edit, message in [
        (("Replace", "replce"), "row 2, column period 2: unknown action"),
        (("M3", "M2"), "row 4, column machine: duplicate"),
        (("period 1", "period 1;period 3"), "beyond those of this problem"),
    ]:
        path.write_text("\n".join(rows).replace(*edit))
        with pytest.raises(InputError, match=message):
            read_solution(path, problem)


PIECES = [*'\n\n,,;;\t"%.-[{ 015e\0é', "name", "shape", "scale", "duration", "inf", "9" * 400]


@settings(max_examples=400)
@given(
    st.binary()
    | st.lists(st.sampled_from(PIECES), max_size=40).map(
        lambda p: ("name,shape\n" * (len(p) % 2) + "".join(p)).encode()
    )
)
def test_any_content_gives_rows_or_a_clear_error(content):
    for reader in (lambda: read(content), lambda: parse_toml(content, "t.csv")):
        try:
            with warnings.catch_warnings(action="ignore"):
                assert isinstance(reader(), list | dict)
        except InputError as error:
            assert str(error).startswith("t.csv: ")


@given(st.integers(0, 4500), st.binary(min_size=1, max_size=9))
def test_a_damaged_workbook_gives_rows_or_a_clear_error(place, noise):
    content = workbook(a=[["duration"], [1]])
    with suppress(InputError):
        assert read(content[:place] + noise + content[place + len(noise) :], MISSIONS) == [
            {"duration": 1}
        ]


ODD = st.sampled_from(
    [
        -1,
        0,
        1,
        2,
        0.5,
        1e-300,
        1e-9,
        1e9,
        1e29,
        1e308,
        10**30,
        True,
        "",
        "x",
        [],
        [[]],
        [1, "a"],
        {},
        {"a": 1},
        float("nan"),
        float("inf"),
    ]
)
KINDS = [
    "selective-14",
    "break-6",
    "lifecycle-6",
    "jobs-3",
    "jobs-3-quality",
    "wind-gearbox",
    "standby",
    "protection",
    "fleet-5",
]


def places(node):
    for step, inner in list(node.items() if isinstance(node, dict) else enumerate(node[:2])):
        yield node, step
        if isinstance(inner, dict | list):
            yield from places(inner)


@pytest.mark.parametrize("name", KINDS)
@given(data=st.data())
def test_any_value_anywhere_gives_a_result_or_a_clear_error(name, data):
    document = tomllib.loads((FOLDER / f"{name}.toml").read_text())
    document["problem"] |= {"replications": 2} if name == "lifecycle-6" else {}
    holder, step = data.draw(
        st.sampled_from([p for p in places(document) if p[1] != "replications"])
    )
    holder[step] = data.draw(ODD)
    try:
        problem = build(document, Path(), name).problem
        result = solve(problem, {"algorithm": "nsga2", "max_evaluations": 3})
    except InputError as error:
        assert "not finite" not in str(error)
    else:
        assert result.objectives


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("fleet-5", {"problem.periods": 10**9}, "periods: should be less than or equal to 5000"),
        ("selective-14", {"solver.population": 10**9}, "population"),
        ("selective-14", {"problem.missions": [{"duration": 1}] * 5001}, "limit of 5,000"),
        ("jobs-3", {"problem.max_repairs": 10**9}, "max_repairs"),
    ],
)
def test_limits_are_refused_at_once(name, changes, message):
    with pytest.raises(InputError, match=message):
        load(name, changes)


def test_a_huge_file_or_sheet_is_refused(tmp_path):
    with (tmp_path / "big.toml").open("wb") as file:
        file.truncate(2**27)
    with pytest.raises(InputError, match="limit of 64 MB"):
        load(tmp_path / "big.toml")
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "duration", 1
    book.save(content := io.BytesIO())
    with pytest.raises(InputError, match="spans more than"):
        read(content.getvalue(), MISSIONS)
