import math

import numpy as np
import pytest
from hypothesis import given
from small_forests import RULES, all_trees, forest_of, parse_of, sentences, shape

from spacy_srconst.evaluation import score_parses
from spacy_srconst.parsers.reranker.candidates import pack, score_unit
from spacy_srconst.parsers.reranker.forest import EVIDENCE
from spacy_srconst.parsers.reranker.oracle import mark_oracle
from spacy_srconst.parsers.reranker.packing import ForestBuilder
from spacy_srconst.trees import Parse

WORDS = ["a", "b", "c", "d"]
FLAT, DEEP = "(NP (NN a) (NN b))", "(NP (NP (NN a)) (NN b))"
NOUN, ADVERB = "(VP (VB c) (NP (NN d)))", "(VP (VB c) (ADVP (RB d)))"


def sentence(subject, predicate, score=0.0):
    return parse_of(f"(TOP (S {subject} {predicate}))", score)


def evidence(forest, label, start, end):
    """For each edge of that node, the evidence that is not 0."""
    (edges,) = [node[3] for node in forest.list_nodes() if node[:3] == (label, start, end)]
    named = [zip(EVIDENCE, forest.evidence(edge), strict=True) for edge, _ in edges]
    return [{name: value for name, value in pairs if value} for pairs in named]


def test_a_forest_holds_trees_that_neither_list_does():
    forest = forest_of(WORDS, [sentence(FLAT, NOUN)], [sentence(DEEP, ADVERB)])
    expected = {shape(sentence(s, p)) for s in (FLAT, DEEP) for p in (NOUN, ADVERB)}
    assert sorted(shape(parse) for parse, _ in all_trees(forest)) == sorted(expected)


@given(sentences())
def test_unpacked_it_holds_just_the_lists_and_packed_at_least_them(example):
    words, _, lists = example
    listed = {shape(parse) for trees in lists for parse in trees}
    unpacked = [shape(parse) for parse, _ in all_trees(forest_of(words, *lists, packed=False))]
    packed = [shape(parse) for parse, _ in all_trees(forest_of(words, *lists))]
    assert sorted(unpacked) == sorted(listed)
    assert len(set(packed)) == len(packed) and set(packed) >= listed


def test_trees_out_of_reach_are_left_out():
    trees = [sentence(FLAT, NOUN, 5), sentence(DEEP, NOUN, 3), sentence(FLAT, ADVERB, 2.9)]
    found = [shape(parse) for parse, _ in all_trees(forest_of(WORDS, trees, reach=2))]
    assert found == [shape(trees[0]), shape(trees[1])]


def test_evidence_is_each_parsers_margin():
    forest = forest_of(
        WORDS, [sentence(FLAT, NOUN, 9), sentence(FLAT, ADVERB, 7)], [sentence(FLAT, ADVERB)]
    )
    by_2, by_6 = (pytest.approx(math.tanh(lead / 2), abs=0.002) for lead in (2, 6))
    (noun,), (adverb,) = evidence(forest, "NP", 3, 4), evidence(forest, "ADVP", 3, 4)
    assert (noun["brackets1"], -noun["brackets2"]) == (by_2, by_6)
    assert (-adverb["brackets1"], adverb["brackets2"]) == (by_2, by_6)
    scores = [(edge.get("score1"), edge.get("score2")) for edge in evidence(forest, "VP", 2, 4)]
    assert scores == [(None, -6), (-2, None)]


def test_a_repeated_bracket_does_not_borrow_the_support_of_the_first():
    trees = [parse_of("(TOP (NP (NN a)))", 0), parse_of("(TOP (NP (NP (NN a))))", -4)]
    forest = forest_of(["a"], trees)
    edges = [edges[0][0] for name, _, _, edges in forest.list_nodes() if name == "NP"]
    assert [round(forest.evidence(edge)[1]) for edge in edges] == [1, -1]


def test_the_unit_is_the_median_lead_of_the_best_tree():
    leads = [[sentence(FLAT, NOUN, 10), sentence(DEEP, NOUN, 10 - lead)] for lead in (1, 3, 50)]
    assert score_unit(pack([*leads, [sentence(FLAT, NOUN)]])) == 3


@pytest.mark.parametrize("packed", [True, False])
@given(sentences())
def test_the_oracle_equals_enumeration(packed, example):
    words, gold, lists = example
    forest = forest_of(words, *lists, packed=packed)
    f1 = {shape(parse): score_parses([gold], [parse]).f1 for parse, _ in all_trees(forest)}
    assert f1[shape(mark_oracle(forest, gold))] == pytest.approx(max(f1.values()))


def test_a_gold_bracket_is_matched_once_though_punctuation_lets_two_nodes_cover_it():
    gold = parse_of("(TOP (NP (NN a) (NN b) (. .)))")
    twice = parse_of("(TOP (NP (NP (NN a) (NN b)) (. .)))")
    once = parse_of("(TOP (NP (NN a) (NN b)) (. .))")
    assert shape(mark_oracle(forest_of(["a", "b", "."], [twice, once]), gold)) == shape(once)


def test_among_equals_the_oracle_has_the_right_tags():
    wrong, right = (parse_of(f"(TOP (NP ({tag} a) (NN b)))") for tag in ("JJ", "NN"))
    forest = forest_of(["a", "b"], [wrong, right._replace(score=-5)])
    assert mark_oracle(forest, right).tags == ["NN", "NN"]


@pytest.mark.parametrize(
    "parse",
    [
        Parse(["NN"] * 3, ["NP", "NP"], [0, 2, 0, 1, 3, 1]),
        Parse(["NN"] * 3, ["NP", "NP"], [1, 3, 1, 0, 1, 0]),
        Parse(["NN"] * 3, ["NP"], [0, 4, 0]),
        Parse(["NN"] * 3, ["NP"], [1, 1, 1]),
        Parse(["NN"] * 3, ["NP"], [-1, 2, 1]),
        Parse(["NN"] * 2, [], []),
        Parse(["NN"] * 3, [], [], math.nan),
    ],
)
def test_what_is_no_tree_over_the_words_is_refused(parse):
    with pytest.raises(ValueError):
        forest_of(["a", "b", "c"], [parse])


@pytest.mark.parametrize("field", ["tags", "phrases", "sizes"])
@pytest.mark.parametrize("value", [-1, 99, 2**31 - 1])
def test_damaged_lists_are_refused(field, value):
    (trees,) = pack([[sentence(FLAT, NOUN)]])
    damaged = trees._replace(**{field: np.full_like(getattr(trees, field), value)})
    with pytest.raises(ValueError):
        ForestBuilder(RULES, 6, True).build(WORDS, [damaged], [1])
