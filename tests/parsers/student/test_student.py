"""The student as it parses, in integers."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_models import PROJECT, sample, with_heads
from small_students import random_student, sample_student, sample_trainer

from benchmarks.lib.float_student import parse_in_floats
from spacy_srconst.backends.bundled import read_parser
from spacy_srconst.engine.neural.matrix import available_kernels
from spacy_srconst.engine.search import batching
from spacy_srconst.errors import ModelError
from spacy_srconst.parsers.student import cache
from spacy_srconst.parsers.student.model import FITS, StudentParser
from spacy_srconst.parsers.student.tag_roles import no_clashes
from spacy_srconst.parsers.student.workspace import Search
from spacy_srconst.storage.container import Container
from spacy_srconst.text.wording import Wording
from spacy_srconst.trees import Parse, Tree

SENTENCES = [tree.words() for split in ("dev", "test", "train") for tree in sample(split)]


def whole(results):
    return [[(parse, parse.details) for parse in parses] for parses in results]


def reloaded(parser):
    return StudentParser.from_bytes(parser.to_container().to_bytes())


@pytest.mark.parametrize(("setting", "depth"), [("balanced", 2), ("fast", 1)])
def test_integers_give_the_trees_and_scores_of_floats(setting, depth):
    exact = parse_in_floats(sample_trainer(), SENTENCES, depth, 8, 0)
    found = sample_student().parse(SENTENCES, setting=setting, beam_width=8, beam_margin=0)
    pairs = [
        (one, other) for one, [other] in zip(exact, found, strict=True) if one[:3] == other[:3]
    ]
    assert len(pairs) > 0.9 * len(SENTENCES)
    assert np.mean([abs(one.score - other.score) for one, other in pairs]) < 0.05


@pytest.mark.parametrize("kernel", available_kernels())
def test_every_kernel_gives_the_same_trees_and_details(kernel, monkeypatch):
    expected = whole(sample_student().parse(SENTENCES, setting="accurate"))
    monkeypatch.setenv("SRCONST_INT8_KERNEL", kernel)
    monkeypatch.setenv("SRCONST_KERNEL", "portable")
    assert whole(reloaded(sample_student()).parse(SENTENCES, setting="accurate")) == expected


def test_neither_the_batch_nor_the_threads_nor_the_cache_change_a_result(monkeypatch):
    expected = whole(sample_student().parse([words])[0] for words in SENTENCES)
    assert whole(sample_student().parse(SENTENCES)) == expected
    monkeypatch.setattr(batching, "BATCH_WORDS", 50)
    monkeypatch.setattr(batching, "SMALLEST_BATCH", 1)
    for capacity in 5, 60:
        monkeypatch.setattr(cache, "CAPACITY", capacity)
        assert whole(reloaded(sample_student()).parse(SENTENCES, n_threads=3)) == expected


def test_a_search_reads_nothing_that_was_left_in_its_table():
    def search(encoded, width):
        beam = space.beam(Search(2, width, 0, True))
        found = beam.decode(encoded.columns, encoded.edges, width, encoded.vectors)
        return [part.tolist() for part in found]

    with reloaded(sample_student()).workspace() as space:
        expected = search(space.encode(SENTENCES, None, 2), 8)
        space.encode(SENTENCES, None, 2).table[:] = -1
        encoded = space.encode(SENTENCES, None, 2)
        search(encoded, 1)
        after_one = encoded.table.copy()
        assert search(encoded, 8) == expected
        assert (encoded.table != after_one).any()  # the wider beam needed more slots


@given(st.lists(st.lists(st.text(st.characters(), max_size=80), max_size=20), max_size=5))
def test_any_words_get_a_whole_tree_with_its_details(sentences):
    for words, [parse] in zip(sentences, sample_student().parse(sentences), strict=True):
        assert Tree.from_parse(words, parse).words() == words
        if words:
            functions, phrases, tags = parse.details
            assert len(functions) == len(phrases) == len(parse.labels) and len(tags) == len(words)
            assert all(0 <= chance <= 1 for chance in [*phrases, *tags])


def test_an_empty_sentence_has_an_empty_tree():
    assert sample_student().parse([[]]) == [[Parse([], [], [])]] and sample_student().tag([[]]) == [
        []
    ]


def test_a_sentence_of_more_words_than_the_cache_holds_leaves_no_memory_behind():
    parser = reloaded(sample_student())
    parser.parse([["Hi"]])
    tracemalloc.start()
    try:
        [[parse]] = parser.parse([[f"w{i}" for i in range(40_000)]], setting="fast")
        assert parse.spans[:2] == [0, 40_000]
        del parse
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert kept < 15e6 and peak < 80e6


def test_a_word_of_a_megabyte_is_known_by_its_ends_and_is_not_kept():
    parser, word = reloaded(sample_student()), "un" + "e" * 1_000_000 + "ing"
    assert parser.parse([["It", word]]) == parser.parse([["It", "un" + "e" * 59 + "ing"]])
    with parser.workspace() as space:
        assert len(space.words) == 2


def test_lists_hold_distinct_trees_and_the_likeliest_first():
    [found] = sample_student().parse(SENTENCES[:1], n_best=10)
    assert len({str(Tree.from_parse(SENTENCES[0], parse)) for parse in found}) == 10
    scores = [parse.score for parse in found]
    assert scores == sorted(scores, reverse=True) and 0.1 < np.exp(scores).sum() <= 1.01


def test_given_tags_are_kept_and_are_read():
    words = ["The", "zorks", "blick", "."]
    [[own]] = sample_student().parse([words])
    [[noun]], [[verb]], [[foreign]] = (
        sample_student().parse([words], [tags])
        for tags in (["DT", "NNS", "NN", "."], ["DT", "NNS", "VBD", "."], ["?"] * 4)
    )
    assert verb.tags[2] == "VBD" and noun.score != verb.score
    assert foreign.tags == ["?"] * 4 and foreign[1:] == own[1:]


def test_its_tags_are_those_of_its_trees_where_none_clashes():
    parser = sample_student().with_arrays({FITS: no_clashes(sample_student().inventory)})
    assert parser.tagger.tag(SENTENCES) == [parse.tags for [parse] in parser.parse(SENTENCES)]


def test_every_array_that_does_not_fit_is_damage():
    parser = random_student(with_heads(sample("train")[:3])).parser()
    for name, array in parser.arrays.items():
        for wrong in array[:-1], array[..., :-1], array.astype(np.uint8):
            if wrong.dtype == np.uint8 and array.dtype == np.float32 and name != "table.scales":
                wrong = array * np.nan
            elif wrong.dtype == array.dtype and wrong.shape == array.shape:
                wrong = array.astype(np.int8)
            container = parser.to_container()
            container.arrays[name] = wrong
            with pytest.raises(ModelError, match="mine.srconst is damaged"):
                StudentParser.from_bytes(container.to_bytes(), source="mine.srconst")


@given(st.data())
def test_changed_numbers_give_trees_or_a_refusal(data):
    container = sample_student().to_container()
    name = data.draw(st.sampled_from(sorted(sample_student().arrays)))
    array = container.arrays[name].copy()
    raw = array.reshape(-1).view(np.uint8)
    raw[data.draw(st.integers(0, len(raw) - 1)) :: 7] = data.draw(
        st.sampled_from([0, 127, 128, 255])
    )
    changed = Container(container.kind, 1, container.meta, {**container.arrays, name: array})
    try:
        parser = StudentParser.from_bytes(changed.to_bytes())
    except ModelError as error:
        assert "damaged" in str(error)
    else:
        assert len(parser.parse(SENTENCES[:1], n_best=2)[0][0].tags) == len(SENTENCES[0])


def test_the_stored_sample_of_format_1_gives_the_tree_that_it_gave():
    parser = read_parser(PROJECT / "tests/samples/student-parser-1.srconst")
    words = ["The", "dog", "barked"]
    [[parse]] = parser.parse([words])
    assert Tree.from_parse(words, parse).to_string(functions=True) == (
        "(TOP (S (NP-SBJ (DT The) (NN dog)) (VP (VBD barked))))"
    )
    assert parser.parse([["on", "dog", "Hi", "sat"]])[0][0].score == -1.212890625


def test_the_stored_sample_of_format_2_gives_the_tree_the_boundaries_and_the_words_that_it_gave():
    parser = read_parser(PROJECT / "tests/samples/student-parser-2.srconst")
    expected = Parse(["DT", "NN", "VBD"], ["S", "NP"], [0, 3, 2, 0, 2, 1], -0.9052734375)
    assert parser.parse([["The", "dog", "barked"]]) == [[expected]]
    odds = parser.boundary_odds([["we", "left", ".", "The", "dog"]], np.zeros(5, np.uint8))
    assert odds[2:4].tolist() == [-2.87109375, -2.0859375]
    wording = Wording.from_container(parser.wording)
    assert wording.has_units and wording.cuts(["Sepedanya"], [10]) == [16]
    assert wording.segmenter.segment("老师喜欢电影") == ["老师", "喜欢", "电影"]
