"""Word attributes, and the errors that a user's own features can meet."""

import numpy as np
import pytest

from spacy_srconst.engine.features import encoder
from spacy_srconst.engine.features.attributes import normal, plain, shape
from spacy_srconst.engine.features.feature_space import KIND, VERSION, FeatureSpace, load_features
from spacy_srconst.engine.features.sets import FeatureSet, Relation, WordTable, word_id
from spacy_srconst.engine.search.shift_reduce import LAYOUT
from spacy_srconst.errors import SrconstError
from spacy_srconst.storage.container import Container

LIKES = Relation.from_dict({("ate", "pizza"): 1})


def space_of(*templates, attributes=None, vocabulary=None, **resources):
    features = FeatureSet(templates, attributes or {}, lambda: resources)
    return FeatureSpace(load_features([features]), LAYOUT, vocabulary)


def values(space, *words):
    return space.encoder.encode([words]).columns[:, len(LAYOUT.columns) :].tolist()


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("McCoy-300", ("McCoy-300", "mccoy-000", "XxXxx-dd")),
        ("“", ('"', '"', '"')),
        ("``", ('"', '"', '"')),
        ("N’T", ("N'T", "n't", "X'X")),
        ("-LRB-", ("(", "(", "(")),
        ("—", ("--", "--", "--")),
        ("…", ("...", "...", "..")),
        ("Cafe\u0301", ("Café", "café", "Xxx")),
        ("3\xa01/4", ("3 1/4", "0 0/0", "d d/d")),
        ("中文字🙂", ("中文字🙂", "中文字🙂", "cc*")),
        ("\u200b", ("", "", "")),
    ],
)
def test_the_built_in_attributes(word, expected):
    assert (plain(word), normal(word), shape(plain(word))) == expected


def test_words_outside_the_vocabulary_are_one_word_but_keep_their_suffixes():
    space = space_of("q0.w", "q0.n", "q0.n:-2", vocabulary=frozenset([word_id("dog")]))
    assert values(space, "Dog", "cat") == [
        [word_id("Dog"), word_id("dog"), word_id("og")],
        [encoder.UNKNOWN, encoder.UNKNOWN, word_id("at")],
    ]


def test_the_cache_of_words_stays_small(monkeypatch):
    monkeypatch.setattr(encoder, "_MAX_CACHED_WORDS", 3)
    space = space_of("q0.w")
    assert values(space, *"abcdefga") == [[word_id(word)] for word in "abcdefga"]
    assert len(space.encoder) <= 3


def test_a_table_can_be_keyed_by_another_attribute():
    space = space_of("q0.kind", kind=WordTable({"Xxx": "name"}, key="shape"))
    assert values(space, "Paris", "paris") == [[word_id("name")], [word_id("")]]


def test_a_table_of_numbers_reads_as_text_before_and_after_saving():
    space = space_of("q0.cluster", cluster=WordTable({"dog": 17}))
    saved = Container.from_bytes(space.to_container().to_bytes(), KIND, VERSION)
    loaded = FeatureSpace.from_container(saved, LAYOUT, [])
    assert values(space, "dog") == values(loaded, "dog") == [[word_id("17")]]


def test_a_template_given_twice_counts_once():
    assert space_of("s0.w + s1.c", "s0.w+s1.c", "bias").extractor.n_templates == 2


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("", "needs an address and an attribute"),
        ("s0.w +", "needs an address and an attribute"),
        ("s0wc", "needs an address and an attribute, as in s0.w"),
        ("q4.w", "starts with s0 to s9 or q0 to q3, not 'q4'"),
        ("s10.w", "not 's10'"),
        ("s0.colour", "s0 has no 'colour'; it has .*shape"),
        ("q0.c", "q0 has no 'c'"),
        ("s0.w:0", "has no 'w:0'"),
        ("q0.l.w", "cannot take the step 'l'"),
        ("s0.first.l.c", "cannot take the step 'l'"),
        ("q3.next.w", "more than 3 words away"),
        ("s0.prev.prev.prev.prev.w", "more than 3 words away"),
        ("s0.c ==", "needs an address"),
        ("hates(s0, s1)", "no feature set loads a relation named 'hates'"),
        ("likes(s0)", "likes relates 2 words, not 1"),
        ("likes(s0, s1.w)", "cannot take the step 'w'"),
        ("s0" + ".l" * 300 + ".c", "longer than 500 characters"),
    ],
    ids=lambda text: text[:24],
)
def test_a_bad_template_is_quoted_with_the_reason(template, message):
    with pytest.raises(SrconstError, match=f"Bad feature template '.*{message}"):
        space_of("bias", template, likes=LIKES)


@pytest.mark.parametrize("count", [0, 1001])
def test_the_number_of_templates_is_limited(count):
    with pytest.raises(SrconstError, match=f"1 to 1000 templates, not {count}"):
        space_of(*(f"s0.w:{i % 90 + 1} + s1.w:{i // 90 + 1}" for i in range(count)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"shape": WordTable({})}, "named 'shape'"),
        ({"attributes": {"n": str}}, "named 'n'"),
        ({"attributes": {"kind": str}, "kind": LIKES}, "named 'kind'"),
        ({"attributes": {"len": len}}, "'len'"),
        ({"doubt": WordTable({})}, "'doubt'"),
        ({"kind": WordTable({}, key="lemma")}, "keyed by the unknown 'lemma'"),
        ({"likes": Relation(LIKES.words, LIKES.bands, "lemma")}, "keyed by the unknown 'lemma'"),
        ({"kind": {"dog": "animal"}}, "WordTable or a Relation"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_clashing_or_malformed_resource_is_refused(arguments, message):
    with pytest.raises(SrconstError, match=message):
        space_of("bias", **arguments)


@pytest.mark.parametrize(
    "bands",
    [{}, {("a",): 1, ("a", "b"): 1}, {("a",): 0}, {("a",): 16}, {tuple("abcde"): 1}],
    ids=str,
)
def test_a_malformed_relation_is_refused(bands):
    with pytest.raises(SrconstError, match="A relation"):
        Relation.from_dict(bands)


def test_a_relation_may_be_empty():
    nothing = Relation(np.zeros((0, 2), np.uint32), np.zeros(0, np.uint8))
    [table] = space_of("likes(s0, s1)", likes=nothing).data.relation_tables
    assert len(table) and not table.any()
