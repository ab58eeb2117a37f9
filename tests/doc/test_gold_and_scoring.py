import pytest
from lookup_pipe import NOBODY, PLAN, TEXT, lookup_pipeline
from spacy.tokens import Doc
from spacy.training import Corpus, Example

from spacy_srconst import SrconstError, Tree, read_trees
from spacy_srconst.doc.examples import create_treebank_reader
from spacy_srconst.doc.gold import gold_parses, tree_to_doc, write_docbin

TREEBANK = f"""
(TOP {PLAN})
(TOP (S (NP (NP (NN Nobody))) (VP-HD (VBD objected)) (. .)))
(TOP (NN Stop) (. .) (NP (NN Go)))
"""


@pytest.fixture(scope="module")
def nlp():
    return lookup_pipeline("(NP (JJ x) (NP (NN y) (NN z)))")


@pytest.fixture
def brackets(tmp_path):
    (tmp_path / "gold.mrg").write_text(TREEBANK)
    return tmp_path / "gold.mrg"


@pytest.fixture
def docbin(brackets):
    write_docbin(read_trees([brackets]), brackets.with_suffix(".spacy"))
    return brackets.with_suffix(".spacy")


def gold_doc(nlp, *trees):
    return Doc.from_docs([tree_to_doc(nlp.vocab, Tree.from_string(f"(TOP {t})")) for t in trees])


def test_every_reader_gives_back_the_trees_with_their_marked_heads(nlp, brackets, docbin):
    expected = [[(tree.words(), tree.to_parse())] for tree in read_trees([brackets])]
    assert expected[1][0][1].spans[:3] == [0, 3, 1]
    for reader in Corpus(docbin), create_treebank_reader(docbin), create_treebank_reader(brackets):
        assert [gold_parses(example.reference) for example in reader(nlp)] == expected


def test_the_reader_gives_tokens_and_boundaries_but_no_answers(nlp, brackets):
    doc = list(create_treebank_reader(brackets)(nlp))[2].predicted
    assert not doc.has_annotation("TAG") and not doc.spans
    assert len(nlp(doc)._.parse_tree) == 1
    assert len(list(create_treebank_reader(brackets, limit=2)(nlp))) == 2


def test_missing_trees_and_damaged_files_are_errors(nlp, docbin):
    example = next(iter(Corpus(docbin, gold_preproc=True)(nlp)))
    with pytest.raises(SrconstError, match="no gold tree"):
        gold_parses(example.reference)
    for content in docbin.read_bytes()[:40], b"":
        docbin.write_bytes(content)
        with pytest.raises(SrconstError, match="gold.spacy: damaged"):
            list(create_treebank_reader(docbin)(nlp))


def test_evaluate_scores_brackets(nlp, brackets):
    scores = nlp.evaluate(list(create_treebank_reader(brackets, limit=2)(nlp)))
    assert scores["const_p"] == 1 and scores["const_r"] == pytest.approx(7 / 8)
    assert (scores["const_exact"], scores["const_tag_acc"]) == (0.5, 1)


def test_a_doc_of_several_sentences_is_scored_from_raw_text(nlp):
    example = Example(nlp.make_doc(TEXT.replace(" ", "  ")), gold_doc(nlp, PLAN, NOBODY))
    assert nlp.evaluate([example])["const_f"] == 1


def test_other_tokens_are_scored_over_characters(nlp):
    gold = gold_doc(nlp, "(NP (NP (JJ xy)) (NN z))", "(NP (JJ x) (NP (NN yz)))")
    words, starts = list("xyzxyz"), [True, False, False] * 2
    scores = nlp.evaluate([Example(Doc(nlp.vocab, words=words, sent_starts=starts), gold)])
    assert (scores["const_p"], scores["const_r"], scores["const_exact"]) == (0.75, 0.75, 0.5)


def test_a_false_sentence_break_costs_only_the_phrases_across_it(nlp):
    gold = gold_doc(nlp, f"(S {PLAN} {NOBODY})")
    scores = nlp.evaluate([Example(nlp.make_doc(TEXT), gold)])
    assert (scores["const_p"], scores["const_r"]) == (1, pytest.approx(7 / 8))


def test_examples_without_trees_have_no_score(nlp):
    assert nlp.evaluate([Example.from_dict(nlp.make_doc(TEXT), {})])["const_f"] is None
