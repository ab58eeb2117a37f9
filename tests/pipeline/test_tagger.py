"""The `sr_tagger` component."""

import pickle

import pytest
import spacy
from small_pipelines import LANGUAGE, examples, train_by_hand, trained
from spacy.tokens import Doc
from spacy.training import Example

from spacy_srconst.errors import InputError, ModelError, SrconstError

NAME = "sr_tagger"


def loaded(**config):
    nlp = spacy.blank(LANGUAGE)
    nlp.add_pipe(NAME, config=config).from_bytes(trained(NAME).get_pipe(NAME).to_bytes())
    return nlp


def tags(doc):
    return [token.tag_ for token in doc]


def test_white_space_and_empty_docs_do_not_disturb_their_neighbours():
    docs = trained(NAME).pipe(["", "We  left\nearly.", " ", "We left early."])
    assert list(map(tags, docs)) == [
        [],
        ["PRP", "_SP", "VBD", "_SP", "RB", "."],
        ["_SP"],
        ["PRP", "VBD", "RB", "."],
    ]


@pytest.mark.parametrize(("overwrite", "expected"), [(False, "MINE"), (True, "PRP")])
def test_tags_that_are_there_stay_unless_told_otherwise(overwrite, expected):
    nlp = loaded(overwrite=overwrite)
    doc = Doc(nlp.vocab, words=["We", "left", "early"], tags=["MINE", "", ""])
    assert tags(nlp(doc)) == [expected, "VBD", "RB"]


def test_the_loss_falls_and_evaluate_gives_the_accuracy():
    nlp = train_by_hand(NAME, epochs=0)
    data = examples(nlp, limit=12)
    losses = [nlp.update(data)[NAME] for _ in range(12)]
    assert losses[0] == 12 > losses[-1]
    assert nlp.evaluate(examples(nlp, limit=12))["tag_acc"] == 1
    assert set(nlp.pipe_labels[NAME]) == {tag for e in data for tag in tags(e.reference)}


def test_it_survives_disk_pickle_and_a_bare_initialize(tmp_path):
    trained(NAME).to_disk(tmp_path)
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(trained(NAME))):
        copy.initialize()
        assert tags(copy("We left early.")) == ["PRP", "VBD", "RB", "."]
        assert copy.get_pipe(NAME).to_bytes() == trained(NAME).get_pipe(NAME).to_bytes()


def test_a_loaded_tagger_cannot_go_on_learning():
    nlp = loaded()
    with pytest.raises(SrconstError, match="sr_tagger cannot go on learning"):
        nlp.update(examples(nlp, limit=1))


def test_a_word_without_a_gold_tag_is_refused():
    nlp = loaded()
    doc = Doc(nlp.vocab, words=["We", "left"], tags=["PRP", ""])
    with pytest.raises(InputError, match="'We left.*needs a gold tag on every word"):
        nlp.initialize(lambda: [Example(doc, doc)])


def test_a_parsers_model_is_refused():
    with pytest.raises(ModelError, match="holds a shift-reduce parser, where a tagger is needed"):
        loaded().get_pipe(NAME).from_bytes(
            trained("sr_constituency").get_pipe("sr_constituency").to_bytes()
        )
