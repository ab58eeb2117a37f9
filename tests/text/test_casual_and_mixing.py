from collections import Counter
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from spacy_srconst.text.casual import type_casually


def test_each_change_is_made_to_some_texts_and_many_stay_as_they_are():
    text = 'She said "It\'s $5" to Tom.'
    typed = Counter(type_casually(text, Random(seed)) for seed in range(1000))
    assert typed.most_common(1)[0][0] == text
    for variant in (text.lower(), text[:-1], "She said “It’s $5” to Tom.", text.replace("$", "€")):
        assert typed[variant] > 10


@given(st.text("aİ \"'.$5(", max_size=12), st.integers(0, 50))
def test_no_character_moves(text, seed):
    typed = type_casually(text, Random(seed))
    assert len(typed) == len(text) or (len(typed) == len(text) - 1 and text.endswith("."))
    assert [c == " " for c in typed] == [c == " " for c in text[: len(typed)]]
