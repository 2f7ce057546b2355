"""The sidebar: an example or an upload to start from, and the experiment to take away."""

from functools import partial

import streamlit as st

from experiments.app import drafts
from experiments.app.reports import download
from experiments.app.uploads import TABLE_TYPES
from experiments.app.values import inert
from experiments.app.visit import Visit
from experiments.experiment import Experiment

state = st.session_state
_FIRST_EXAMPLE = "station"
"""It shows most of what the page can do."""


def choose_source() -> None:
    """Take up an example or an upload. A new one starts a new visit."""
    examples = drafts.plain_examples()
    name = st.selectbox(
        "Start from an example", list(examples), list(examples).index(_FIRST_EXAMPLE)
    )
    about = st.empty()
    uploads = st.file_uploader(
        "Or upload a workbook, or an experiment file with its tables",
        ["toml", *TABLE_TYPES],
        accept_multiple_files=True,
        key=f"uploads.{name}",
    )
    about.caption("Your upload is used instead." if uploads else inert(examples[name]))
    source = name, [upload.file_id for upload in uploads]
    if state.get("source") == source:
        return
    # A file that is uploaded again, once corrected, replaces the earlier one of its name.
    files = {upload.name: upload.getvalue() for upload in uploads}
    draft = drafts.from_uploads(files) if files else drafts.from_example(name)
    if "visit" in state and state.visit.task:
        state.visit.task.cancel.set()
    state.update(source=source, visit=Visit(draft))


def offer_experiment(experiment: Experiment) -> None:
    """With the parameters as they now stand."""
    download("as a workbook", partial(drafts.workbook_of, experiment), f"{experiment.name}.xlsx")
    download("the experiment file", experiment.to_toml, f"{experiment.name}.toml")
    st.caption("These have the parameters as they now stand. The page keeps nothing once closed.")
