"""The compiled loops over letters, against their definitions."""

import re

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spacy_srconst.engine.features.sets import word_id
from spacy_srconst.engine.features.spelling import cut_runs, row_of

ANY_TEXT = st.text(st.characters(exclude_categories=()) | st.sampled_from("a\x7f\x80߿ࠀ\ud800"))


@given(ANY_TEXT, st.integers(-5, 5))
def test_a_cut_has_the_id_of_the_slice(text, cut):
    expected = word_id(text[cut:] if cut < 0 else text[: cut or None])
    row = row_of(["", text], [(1, cut), (0, 0)], 2)
    assert np.frombuffer(row, np.uint32).tolist() == [0, 0, expected, word_id("")]


@given(st.text("Xx中\n"))
def test_runs_are_cut_to_two(text):
    assert cut_runs(text) == re.sub(r"(.)\1\1+", r"\1\1", text)
