"""The JSON Schema of experiment files."""

import tomllib

import jsonschema

from experiments.examples import FOLDER
from experiments.tools.schema import file_schema


def test_the_schema_takes_every_example_and_refuses_a_misspelt_key(cli):
    assert cli("schema").json == file_schema()
    validator = jsonschema.Draft202012Validator(file_schema())
    for path in FOLDER.glob("*.toml"):
        validator.validate(tomllib.loads(path.read_text()))
    document = tomllib.loads((FOLDER / "jobs-3.toml").read_text())
    document["problem"]["jobs"] = "jobs.csv"
    assert validator.is_valid(document)
    document["problem"]["due_dat"] = 1
    assert not validator.is_valid(document)
