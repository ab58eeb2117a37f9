import pickle

import spacy
from small_models import sample, sample_path

from spacy_srconst import read_trees
from spacy_srconst.doc.examples import read_gold_docs
from spacy_srconst.doc.gold import gold_trees, write_docbin
from spacy_srconst.doc.passages import create_passage_reader
from spacy_srconst.trees.formats.cleaning import prune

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
    for tree in trees:
        prune(tree, lambda node: node.label == "EDITED" or node.text in ("uh", "um", "er"))
    # Headlines stand among them, so each gold tree is looked for in what is left.
    labels = iter(tree.to_parse().labels for tree in trees)
    assert all(tree.to_parse().labels in labels for tree in sample("train")[:120])


def test_some_passages_are_transcripts_and_some_have_false_starts():
    docs = [example.reference for example in read(1)]
    spoken = [doc for doc in docs if len(doc) > 12 and not any(token.is_punct for token in doc)]
    assert any(doc.text.islower() and len(list(doc.sents)) > 1 for doc in spoken)
    assert any("EDITED" in tree.to_parse().labels for doc in docs for tree in gold_trees(doc))


def test_function_tags_survive_copies_pickles_and_docbins(tmp_path):
    (tmp_path / "a.mrg").write_text("(S (NP-SBJ-1 (PRP We)) (VP (VBD sat) (PP-LOC-CLR=2 (IN on))))")
    [tree] = read_trees(tmp_path / "a.mrg")
    write_docbin([tree], tmp_path / "a.spacy")
    [[stored]] = map(gold_trees, read_gold_docs(NLP.vocab, tmp_path / "a.spacy"))
    for copy in (tree, tree.copy(), pickle.loads(pickle.dumps(tree)), stored):
        assert [node.functions for node in copy.phrases()] == [(), ("SBJ",), (), ("LOC", "CLR")]
