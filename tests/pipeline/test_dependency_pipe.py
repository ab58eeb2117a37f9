import pickle

import pytest
import spacy
from dependency_samples import CROSSING, PLAN, sentence, train, trained
from spacy import displacy
from spacy.matcher import DependencyMatcher
from spacy.tokens import Doc, DocBin
from spacy.training import Example

from spacy_srconst.doc.arcs import arcs_to_doc, read_arcs
from spacy_srconst.doc.noun_chunks import universal_noun_chunks
from spacy_srconst.errors import InputError, ModelError

TEXT = "The board liked the new plan from Oslo. A vote is planned on the budget."


@pytest.fixture(scope="module")
def nlp():
    return trained("en")


def arcs(doc):
    return [(token.text, token.tag_, token.pos_, token.dep_, token.head.i) for token in doc]


def test_raw_text_gets_sentences_heads_relations_and_tags(nlp):
    doc = nlp(TEXT)
    assert [s[:2] for s in read_arcs(doc)] == [PLAN[:2], CROSSING[:2]]
    assert [s.root.text for s in doc.sents] == ["liked", "planned"]
    assert arcs(doc)[11:13] == [
        ("is", "VBZ", "AUX", "aux:pass", 12),
        ("planned", "VBN", "VERB", "ROOT", 12),
    ]


def test_noun_chunks_are_found_also_on_a_doc_that_was_stored(nlp):
    expected = ["The board", "the new plan", "Oslo", "A vote", "the budget"]
    assert [chunk.text for chunk in nlp(TEXT).noun_chunks] == expected
    loaded = spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())
    [doc] = DocBin(docs=[nlp(TEXT)]).get_docs(loaded.vocab)
    assert [chunk.text for chunk in doc.noun_chunks] == expected
    assert [chunk.text for chunk in doc[9:].noun_chunks] == expected[3:]


def test_a_chunk_holds_its_possessor_compound_and_whole_name(nlp):
    gold = sentence(
        "her/PRP/3/nmod:poss tax/NN/3/compound lawyer/NN/6/nsubj is/VBZ/6/cop in/IN/6/case"
        " San/NNP/0/root Remo/NNP/6/flat"
    )
    chunks = universal_noun_chunks(arcs_to_doc(nlp.vocab, gold))
    assert [chunk[:2] for chunk in chunks] == [(0, 3), (5, 7)]


def test_the_dependency_matcher_and_displacy_work(nlp):
    matcher = DependencyMatcher(nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"POS": "VERB"}}
    thing = {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "it", "RIGHT_ATTRS": {"DEP": "obj"}}
    matcher.add("object", [[verb, thing]])
    assert [tokens for _, tokens in matcher(nlp(TEXT))] == [[2, 5]]
    assert ">nsubj:pass</textPath>" in displacy.render(nlp(TEXT), jupyter=False)


@pytest.mark.parametrize(("text", "roots"), [("", 0), (" ", 1), ("\n\n", 1), (".", 1)])
def test_nothing_to_parse_is_no_error(nlp, text, roots):
    assert [token.dep_ for token in nlp(text)] == ["ROOT"] * roots


def test_white_space_hangs_from_a_word_and_changes_no_tree(nlp):
    doc = nlp("\n" + TEXT.replace(". ", ".\n \n").replace("new ", "new   ") + "\n")
    assert [s.tree for s in read_arcs(doc)] == [PLAN.tree, CROSSING.tree]
    spaces = [(t.head.text, t.dep_, t.tag_) for t in doc if t.is_space]
    assert spaces == [(head, "dep", "_SP") for head in ("The", "new", ".", ".")]
    assert len(list(doc.sents)) == 2


def test_given_boundaries_are_kept_exactly(nlp):
    words = ["It", "is", " ", "a", ".", "start", "\n", "Rain"]
    starts = [True, False, True, False, False, False, True, True]
    doc = nlp(Doc(nlp.vocab, words=words, sent_starts=list(starts)))
    assert [token.is_sent_start for token in doc] == starts


def test_a_very_long_sentence_gets_one_tree(nlp):
    words = PLAN.tree.words[:-1] * 600
    doc = nlp(Doc(nlp.vocab, words=words, sent_starts=[True] + [False] * (len(words) - 1)))
    assert [token.dep_ for token in doc].count("ROOT") == len(list(doc.sents)) == 1


@pytest.mark.parametrize(
    ("settings", "expected"), [({}, ["MINE", "VBZ"]), ({"overwrite_tags": True}, ["PRP", "VBZ"])]
)
def test_tags_on_the_doc_stay_unless_told_otherwise(nlp, settings, expected):
    other = spacy.blank("xx")
    other.add_pipe("sr_dependency", config=settings).from_bytes(nlp.pipeline[0][1].to_bytes())
    doc = other(Doc(other.vocab, words=["It", "is", "a", "start", "."], tags=["MINE"] + [""] * 4))
    assert [token.tag_ for token in doc[:2]] == expected


def test_the_pipeline_survives_disk_and_pickle(tmp_path):
    nlp = trained()
    nlp.to_disk(tmp_path)
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        assert arcs(copy(TEXT)) == arcs(nlp(TEXT))


def test_without_a_model_it_says_how_to_get_one_and_can_still_be_saved():
    nlp = spacy.blank("xx")
    nlp.add_pipe("sr_dependency")
    nlp.initialize()
    nlp.from_bytes(nlp.to_bytes())
    with pytest.raises(ModelError, match="has no model.*srconst train"):
        nlp("Rain")


def test_scores_count_punctuation(nlp):
    gold = sentence("It/PRP/4/nsubj:x is/VBZ/4/aux a/DT/4/det start/NN/0/root ././1/punct")
    scores = nlp.evaluate([Example(nlp.make_doc("It is a start."), arcs_to_doc(nlp.vocab, gold))])
    assert (scores["dep_uas"], scores["dep_las"], scores["tag_acc"]) == (0.8, 0.6, 1.0)


def test_several_roots_are_learned_as_one_tree():
    nlp = train(sentences=[sentence("Yes/NN/0/root no/NN/0/root")])
    assert [(t.dep_, t.head.i) for t in nlp("Yes no")] == [("ROOT", 0), ("dep", 0)]


@pytest.mark.parametrize(
    ("arcs", "message"),
    [({}, "needs a relation"), ({"heads": [0, 2, 1], "deps": ["ROOT", "x", "x"]}, "cycle")],
)
def test_a_gold_doc_that_holds_no_tree_is_refused(nlp, arcs, message):
    with pytest.raises(InputError, match=f"'a b c'.*{message}"):
        list(read_arcs(Doc(nlp.vocab, words=["a", "b", "c"], **arcs)))
