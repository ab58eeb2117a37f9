import pickle

import spacy
from small_models import sample, sample_path

from spacy_srconst import read_trees
from spacy_srconst.doc.examples import read_gold_docs
from spacy_srconst.doc.gold import gold_trees, write_docbin
from spacy_srconst.doc.passages import create_passage_reader

NLP = spacy.blank("xx")


def read(share):
    return list(create_passage_reader(sample_path("train"), share)(NLP))


def test_without_a_share_there_are_only_the_trees():
    assert [gold_trees(example.reference) for example in read(0)] == [[t] for t in sample("train")]


def test_passages_are_running_text_with_the_same_phrases_and_the_same_in_each_run():
    examples = read(1)
    assert [e.predicted.text for e in examples] == [e.predicted.text for e in read(1)]
    passages = [e for e in examples if not all(token.whitespace_ for token in e.predicted)]
    assert max(len(list(e.predicted.sents)) for e in passages) > 3
    assert not any(" ." in example.predicted.text for example in passages)
    trees = [tree for example in passages for tree in gold_trees(example.reference)]
    assert len(trees) > 100
    labels = [tree.to_parse().labels for tree in trees]
    assert labels == [tree.to_parse().labels for tree in sample("train")[: len(trees)]]


def test_function_tags_survive_copies_pickles_and_docbins(tmp_path):
    (tmp_path / "a.mrg").write_text("(S (NP-SBJ-1 (PRP We)) (VP (VBD sat) (PP-LOC-CLR=2 (IN on))))")
    [tree] = read_trees(tmp_path / "a.mrg")
    write_docbin([tree], tmp_path / "a.spacy")
    [[stored]] = map(gold_trees, read_gold_docs(NLP.vocab, tmp_path / "a.spacy"))
    for copy in (tree, tree.copy(), pickle.loads(pickle.dumps(tree)), stored):
        assert [node.functions for node in copy.phrases()] == [(), ("SBJ",), (), ("LOC", "CLR")]
