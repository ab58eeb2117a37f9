from collections import Counter
from itertools import islice
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from spacy_srconst.text.casual import type_casually
from spacy_srconst.text.mixing import mix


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


def kind(name, paragraphs, words):
    return [" ".join([name] * (words - 1) + [f"{name}{n}"]) for n in range(paragraphs)]


def shares(paragraphs):
    words = Counter(word[0] for paragraph in paragraphs for word in paragraph.split())
    return {name: round(count / words.total(), 1) for name, count in words.items()}


def test_any_first_part_has_the_shares_and_the_last_kind_fills_in():
    kinds = [(0.7, kind("a", 700, 2)), (0.1, kind("b", 900, 5)), (0.2, kind("c", 900, 9))]
    mixed = mix(kinds, Random(0))
    assert shares(islice(mixed, 200)) == {"a": 0.7, "b": 0.1, "c": 0.2}
    assert shares(list(mixed)[-400:]) == {"b": 0.1, "c": 0.9}


def test_paragraphs_are_shuffled_and_none_is_blank_or_repeated():
    paragraphs = kind("a", 20, 2)
    mixed = list(mix([(1.0, [*paragraphs, "", " ", *paragraphs])], Random(0)))
    assert sorted(mixed) == sorted(paragraphs) and paragraphs not in (mixed, mixed[::-1])
