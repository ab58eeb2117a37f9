"""Damaged passages, and the gaps that a network reads in them."""

import re
from random import Random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spacy_srconst.text.damage import as_speech, damage
from spacy_srconst.text.gaps import BY_RULE, GAP_BITS, NEW_LINE, NO_SPACE, Gaps

SENTENCES = [
    "Our neighbour (retired 2019) keeps three animals: a goat, a goose, and a donkey.",
    "Does the goose bite?",
    "Yes, but it's only playing with visitors.",
]


def test_speech_keeps_the_marks_inside_words_and_numbers():
    assert as_speech('"It\'s well-made," she said -- for $3.50, 5%!') == (
        "It's well-made she said for $3.50 5%"
    )


def test_each_sentence_starts_where_it_is_said_to_and_every_kind_of_damage_occurs():
    passages = [damage(SENTENCES, Random(seed)) for seed in range(600)]
    for text, starts in passages:
        assert [text[start : start + 3].lower() for start in starts] == ["our", "doe", "yes"]
    for kind in (
        r"^[^A-Z.,?]+$",  # speech
        r"donkey\.Does",
        r"donkey Does the goose bite\?? Yes,",
        r"bite\? yes",
        r"[a-z]\n[a-z]+ .*\.",
        r": 1\. a goat, 2\. a goose, and 3\. a donkey",
        r"\(r[a-z]{0,4}\. 2019\)",
        r"[a-z] \. \. \. [a-z]",
    ):
        assert any(re.search(kind, text) for text, _ in passages), kind


@given(st.lists(st.text("aB1.,?:( -", min_size=1).map(str.strip).filter(bool)), st.integers())
def test_any_sentences_have_offsets_in_order(sentences, seed):
    text, starts = damage(sentences, Random(seed))
    assert len(starts) == len(sentences) and [*starts, len(text)] == sorted([*starts, len(text)])


def test_a_word_is_marked_with_the_gaps_on_both_sides():
    gaps = Gaps()
    gaps.add(["Hi", ".", " ", "Go", "\n", "on"], [0, 2, 4, 5, 7, 8], [1, 0, 0, 0, 0, 0], [0, 3])
    between = [0, NO_SPACE, BY_RULE, NEW_LINE, 0]
    assert gaps.runs == [["Hi", ".", "Go", "on"]]
    assert list(gaps.marks) == [between[i] | between[i + 1] << GAP_BITS for i in range(4)]


def test_given_boundaries_and_blank_lines_are_not_the_networks_to_decide():
    words = ["a", "b", "c", "\n\n", "d", "e", "f"]
    gaps = Gaps()
    gaps.add(words, [0, 2, 4, 5, 7, 9, 11], [1, -1, 0, 0, 0, 1, 0], [0, 4, 5])
    gaps.add([" "], [0], [1], [0])
    assert gaps.runs == [["a", "b", "c"], ["d"], ["e", "f"]]
    assert gaps.starts(np.full(6, -1, np.float32)) == [[0, 4, 5], [0]]
    assert gaps.starts(np.full(6, 1, np.float32)) == [[0, 2, 4, 5, 6], [0]]


def test_only_a_sure_network_overrules_a_rule():
    gaps = Gaps()
    gaps.add(["Go", ".", "We", "go"], [0, 2, 4, 7], [1, 0, 0, 0], [0, 2])
    assert gaps.starts(np.full(4, -1, np.float32)) == [[0, 2]]
    assert gaps.starts(np.full(4, -2, np.float32)) == [[0]]
