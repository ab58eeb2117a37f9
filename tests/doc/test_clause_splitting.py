from random import Random

import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from random_english import random_node

from spacy_srconst import SrconstError, Tree, split_clauses
from spacy_srconst.doc.sentence_trees import doc_of


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("sr_constituency")
    return nlp


def split(nlp, marked, max_words=None):
    """The text of `marked`, with a | at each cut."""
    return "|".join(x.text_with_ws for x in split_clauses(nlp(marked.replace("|", "")), max_words))


def count_words(span):
    return sum(any(map(str.isalnum, token.text)) for token in span)


@pytest.mark.parametrize(
    "marked",
    [
        "We painted the barn red, |but it faded |because the sun was strong.",
        "When it rains, |we stay at home.",
        "If it rains, |stay at home.",
        "We want to leave before seeing them and let them sleep.",
        "She came and sat down.",
        "The man who called |is a doctor.",
        "My sister, who lives in Paris, |is a doctor.",
        "I think |that if it rains |we will stay.",
        "We talked |about what she had said.",
        "We left |as soon as the rain stopped.",
        "It was late; |however, we stayed, |and then, after a while, we slept.",
        "What I mean is |that it works.",
        '"We left," |she said, |"and they stayed."',
        'She said, |"We have no money."',
        "We left |(it was late).",
        "It was very late—|we had to go home.",
        "It is cold, |isn't it?",
        "We left.  \n\n|- They stayed.\n|## The end",
        "...\n\nWe left.\n\n* * *\n\n|They stayed.",
        "?!",
        " \n",
        "",
    ],
)
def test_cuts_at_finite_clauses(nlp, marked):
    assert split(nlp, marked) == marked


@pytest.mark.parametrize(
    ("marked", "max_words"),
    [
        ("The old man from the village |walked slowly down the road.", 6),
        ("The old man |from the village |walked slowly |down the road.", 3),
        ("We bought a red barn |and a small field, |but it rained.", 5),
        ("The old man paid |$500 for the barn.", 4),
        ("We |left, |sadly.", 1),
    ],
)
def test_long_clauses_are_cut_between_phrases(nlp, marked, max_words):
    assert split(nlp, marked, max_words) == marked


def test_a_span_is_cut_as_its_sentence_is(nlp):
    doc = nlp("We painted the barn red, but it faded because the sun was strong. We left.")
    assert [x.text for x in split_clauses(doc[2:9])] == ["the barn red,", "but it faded"]
    assert [x.text for x in split_clauses(doc[5:9])] == [", but it faded"]


def test_a_false_start_is_no_clause():
    tree = "(TOP (S (EDITED (S (NP (PRP I)) (VP (VBD was)))) (NP (PRP I)) (VP (VBD left))))"
    assert len(split_clauses(doc_of(Tree.from_string(tree)))) == 1


def test_a_very_deep_sentence_is_split():
    text = "(S (NP (PRP I)) (VP (VBP say) (SBAR " * 2000 + "(NN so)" + ")))" * 2000
    doc = doc_of(Tree.from_string(f"(TOP {text})"))
    assert len(split_clauses(doc)) == 2000 and len(split_clauses(doc, 1)) == 4001


def check_pieces(text, max_words):
    pieces = split_clauses(text, max_words)
    assert [token.i for piece in pieces for token in piece] == [token.i for token in text]
    assert all(len(piece) for piece in pieces)
    assert len(pieces) <= 1 or all(count_words(piece) for piece in pieces)
    assert max_words is None or all(count_words(piece) <= max_words for piece in pieces)


_BITS = [
    *("we left", "it rains", "she said", "that", "but", "because", "who", "the dog", "don't", "go"),
    *(" ", " ", "  ", "\n", "\n\n", "\xa0", ",", ".", "?", '"', "“", "(", ")", "-", "—", "$", "5"),
    *("**", "# ", "[a](http://b.c)", "😀", "\n```\nx = 1\n```\n", "日本"),
]
_LIMITS = st.none() | st.integers(1, 6)


@settings(max_examples=200)
@given(st.lists(st.tuples(st.sampled_from(_BITS), st.booleans()), max_size=25), _LIMITS, st.data())
def test_each_token_is_held_once_in_order(nlp, bits, max_words, data):
    doc = nlp("".join(bit + " " * space for bit, space in bits))
    start, end = sorted(data.draw(st.integers(0, len(doc))) for _ in range(2))
    check_pieces(doc, max_words)
    check_pieces(doc[start:end], max_words)


def test_so_it_is_under_any_tree():
    random = Random(0)
    for _ in range(500):
        check_pieces(doc_of(Tree("TOP", [random_node(random, 4)])), random.choice([None, 2, 5]))


@pytest.mark.parametrize("max_words", [0, -1, 2.5, "3"])
def test_a_bad_limit_is_refused(nlp, max_words):
    with pytest.raises(SrconstError, match="max_words must be a whole number"):
        split_clauses(nlp("We left."), max_words)


def test_what_has_no_known_labels_is_refused(nlp):
    with pytest.raises(SrconstError, match="parsed Doc or Span, not str"):
        split_clauses("We left.")
    with pytest.raises(SrconstError, match="no constituency parse"):
        split_clauses(nlp.make_doc("We left."))
    with pytest.raises(SrconstError, match="known treebank, but"):
        split_clauses(doc_of(Tree.from_string("(TOP (S (NP (Nhaa 我)) (VA4 走)))")))
