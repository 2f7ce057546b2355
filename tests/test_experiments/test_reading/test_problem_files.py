"""Tables that an experiment file names."""

from pathlib import Path

from experiments import load
from experiments.output.spreadsheets import to_csv
from genetic import Table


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
