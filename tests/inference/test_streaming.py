import pytest
import spacy
from lookup_pipe import NOBODY

from spacy_srconst import SrconstError
from spacy_srconst.inference import streaming as running
from spacy_srconst.inference.streaming import parse_texts, parse_words


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("xx")
    nlp.add_pipe("lookup_constituency").learn([NOBODY])
    return nlp


def test_new_words_do_not_pile_up_in_the_vocab(nlp, monkeypatch):
    monkeypatch.setattr(running, "_KEPT_WORDS", 0)
    monkeypatch.setattr(running, "BATCH_CHARACTERS", 300)
    before = len(nlp.vocab.strings)
    found = list(parse_texts(nlp, (f"word{i} here. Nobody objected." for i in range(100))))
    assert len(nlp.vocab.strings) == before
    assert [words[0] for words, _ in found[::2]] == [f"word{i}" for i in range(100)]
    assert found[-1][1].tags == ["NN", "VBD", "."]


def test_a_pipeline_that_changes_given_sentences_is_refused(nlp):
    nlp.add_pipe("sentencizer", first=True, config={"overwrite": True})
    with pytest.raises(SrconstError, match="changed the words or the sentence 'a . b'"):
        list(parse_words(nlp, [["a", ".", "b"]]))
    nlp.remove_pipe("sentencizer")
