import gc
import weakref

import pytest
from lookup_pipe import NOBODY, PLAN, TEXT, lookup_pipeline

from spacy_srconst import NonConstituentException, SrconstError, Tree

BANK = (
    "(S (NP (NP (DT The) (NNP Bank)) (PP (IN of) (NP (NNP New) (NNP York))))"
    " (VP (VBD said) (SBAR (IN that) (S (NP (PRP it)) (VP (VBD won))))) (. .))"
)
BANK_TEXT = "The Bank of New York said that it won."


@pytest.fixture(scope="module")
def nlp():
    return lookup_pipeline(BANK, "(NN Yes) (NN no)")


def merge(span):
    with span.doc.retokenize() as retokenizer:
        retokenizer.merge(span)


def test_the_root_has_one_child_a_sentence(nlp):
    tree = nlp(TEXT)._.parse_tree
    assert str(tree) == f"(TOP {PLAN} {NOBODY})"
    assert Tree.from_string(str(tree)) == tree


def test_a_sentence_with_several_top_phrases_is_still_one_child(nlp):
    assert str(nlp("Yes no")._.parse_tree) == "(TOP (FRAG (NN Yes) (NN no)))"


def test_there_is_no_tree_before_parsing(nlp):
    doc = nlp.make_doc(TEXT)
    assert doc._.parse_tree is None and doc[:2]._.parse_tree is None
    with pytest.raises(SrconstError, match="no constituency parse"):
        list(doc._.clauses)


def test_nodes_know_their_span_text_and_head(nlp):
    doc = nlp(TEXT)
    root = doc._.parse_tree
    phrase = root[0][1][1]
    assert (phrase.span, phrase.text, phrase.head) == (doc[3:5], "the plan", doc[4])
    assert (root[1].text, root[1].head) == ("Nobody objected.", doc[7])
    assert (root.span, root.head, root.parent) == (doc[:], None, None)


def test_a_span_has_the_outermost_node_over_exactly_its_tokens(nlp):
    doc = nlp(TEXT)
    root = doc._.parse_tree
    assert doc[6:7]._.parse_tree is root[1][0]
    assert doc[0:1]._.parse_tree.is_leaf
    assert doc[:]._.parse_tree is root
    assert [doc[a:b]._.parse_tree for a, b in [(1, 3), (5, 7), (2, 2)]] == [None] * 3


def test_search_finds_nodes_with_spans(nlp):
    doc = nlp(BANK_TEXT)
    assert [match.span for match in doc._.parse_tree.search("NP < (PP <<, of)")] == [doc[:5]]


def test_noun_phrases_and_clauses_are_labelled_spans(nlp):
    doc = nlp(f"Nobody objected. {BANK_TEXT}")
    assert [span.text for span in doc._.noun_phrases] == ["Nobody", "The Bank", "New York", "it"]
    assert [span.text for span in doc[4:11]._.noun_phrases] == ["New York", "it"]
    clauses = [(span.label_, span.text) for span in doc[3:]._.clauses]
    assert clauses == [("S", BANK_TEXT), ("SBAR", "that it won")]


def test_candidates_come_best_first_with_scores():
    rival = "(NP (NN Nobody) (VBN objected) (. .))"
    doc = lookup_pipeline(rival, n_best=2)(TEXT)
    best, second = doc[6:]._.parse_candidates
    assert best is doc._.parse_tree[1]
    assert (best.score, second.score, str(second), second.span) == (-1.5, -3.0, rival, doc[6:])
    with pytest.raises(NonConstituentException, match="only a sentence"):
        _ = doc[:2]._.parse_candidates


def test_parsing_again_replaces_the_trees(nlp):
    doc = nlp(TEXT)
    assert len(doc._.parse_tree) == 2
    doc[6].is_sent_start = False
    assert len(nlp(doc)._.parse_tree) == 1


def test_nodes_do_not_keep_a_doc_alive(nlp):
    doc = nlp(TEXT)
    assert doc._.parse_tree is doc._.parse_tree
    watched = weakref.ref(doc)
    del doc
    gc.collect()
    assert watched() is None


def test_a_merged_phrase_becomes_one_leaf_with_its_heads_tag(nlp):
    doc = nlp(BANK_TEXT)
    assert len(doc._.parse_tree.leaves()) == 10
    merge(doc[6:9])
    assert str(doc[5:7]._.parse_tree) == "(VP (VBD said) (SBAR (IN that-SP-it-SP-won)))"


def test_a_merge_across_phrases_drops_them_and_moves_none(nlp):
    doc = nlp(BANK_TEXT)
    merge(doc[1:4])
    subject = doc._.parse_tree[0][0]
    assert str(subject) == "(NP (DT The) (NNP Bank-SP-of-SP-New) (NNP York))"
    assert (subject.span, subject.head) == (doc[:3], doc[1])


def test_a_merge_and_a_split_that_keep_the_length_are_seen(nlp):
    doc = nlp(TEXT)
    assert doc[3:5]._.parse_tree.label == "NP"
    merge(doc[:2])
    with doc.retokenize() as retokenizer:
        retokenizer.split(doc[6], ["object", "ed"], heads=[(doc[6], 0), (doc[6], 0)])
    assert doc[3:5]._.parse_tree is None
    assert str(doc._.parse_tree[1][1]) == "(VP (VBD object) (VBD ed))"


def test_a_merge_across_sentences_is_named_as_the_cause(nlp):
    doc = nlp(TEXT)
    merge(doc[5:7])
    with pytest.raises(SrconstError, match="retokenised after parsing"):
        _ = doc._.parse_tree


def test_a_node_read_before_a_merge_never_gives_a_wrong_span(nlp):
    doc = nlp(TEXT)
    subject, predicate, _ = doc._.parse_tree[0]
    merge(doc[:2])
    assert (subject.span, predicate.span, predicate.head) == (doc[:1], doc[1:4], doc[1])
    with pytest.raises(SrconstError, match="retokenised"):
        _ = subject[0].span
