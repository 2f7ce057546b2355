import pytest
from streamlit.testing.v1 import AppTest

from experiments import load
from experiments.app import drafts


def form_of(name):
    import streamlit as st

    from experiments.app import drafts
    from experiments.app.page import edit_problem
    from experiments.app.visit import Visit

    draft = drafts.from_example(name)
    st.session_state.given_back = draft.experiment(edit_problem(Visit(draft))).resolved()


@pytest.mark.slow
@pytest.mark.parametrize("name", drafts.plain_examples())
def test_every_examples_form_gives_back_the_same_experiment(name):
    app = AppTest.from_function(form_of, args=(name,), default_timeout=120).run()
    assert not app.exception
    assert app.session_state.given_back == load(name).resolved()
