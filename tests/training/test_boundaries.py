"""A student learns where sentences start."""

import logging
from functools import cache

import numpy as np
import pytest
import spacy
from small_models import sample_path
from small_students import sample_student
from spacy.tokens import Doc

from spacy_srconst.backends.bundled import read_parser
from spacy_srconst.engine.neural.matrix import available_kernels
from spacy_srconst.errors import ModelError
from spacy_srconst.parsers.student.model import StudentParser
from spacy_srconst.text.damage import as_speech
from spacy_srconst.training import boundaries

DOCUMENTS = boundaries.read_documents([sample_path("train")], "en")
TEXTS = [sentence.text for sentence in DOCUMENTS[:40]]
SPOKEN = [as_speech(text).lower() for text in TEXTS]


@cache
def taught():
    return boundaries.teach_boundaries(sample_student(), DOCUMENTS, [], 150_000)


def pipeline(student):
    nlp = spacy.blank("en")
    nlp.add_pipe("sr_constituency").from_bytes(student.to_container().to_bytes())
    return nlp


def n_found(nlp, sentences, between=" "):
    return len({each.text for each in nlp(between.join(sentences)).sents} & set(sentences))


def test_it_finds_the_sentences_that_rules_cannot():
    before, after = pipeline(sample_student()), pipeline(taught())
    assert n_found(before, SPOKEN) == 0 and n_found(after, SPOKEN) > 10
    assert n_found(before, TEXTS, "") < 5 and n_found(after, TEXTS, "") > 25
    assert n_found(after, TEXTS) > 35


def test_given_boundaries_are_kept_and_given_words_are_split_by_rule():
    nlp = pipeline(taught())
    doc = nlp.make_doc(" ".join(SPOKEN))
    for token in doc[1:60]:
        token.is_sent_start = token.i == 2
    starts = [sentence.start for sentence in nlp(doc).sents]
    assert starts[:2] == [0, 2] and starts[2] >= 60
    assert len(list(nlp(Doc(nlp.vocab, " ".join(SPOKEN).split())).sents)) == 1


@pytest.mark.parametrize("kernel", available_kernels())
def test_neither_the_kernel_nor_the_batch_changes_the_odds(kernel, monkeypatch):
    runs = [text.split() for text in SPOKEN]
    each = [taught().boundary_odds([run], np.zeros(len(run), np.uint8)) for run in runs]
    monkeypatch.setenv("SRCONST_INT8_KERNEL", kernel)
    copy, expected = taught().with_arrays({}), np.concatenate(each)
    assert (copy.boundary_odds(runs, np.zeros(len(expected), np.uint8)) == expected).all()


def test_a_head_that_does_not_fit_is_damage():
    for name in (name for name in taught().arrays if name.startswith("boundaries.")):
        container = taught().to_container()
        container.arrays[name] = container.arrays[name][:-1]
        with pytest.raises(ModelError, match="damaged"):
            StudentParser.from_bytes(container.to_bytes())


def test_too_little_text_leaves_the_sentences_to_the_rules(tmp_path, caplog, monkeypatch):
    sample_student().to_container().write(model := tmp_path / "model.srconst")
    with caplog.at_level(logging.INFO, "spacy_srconst"):
        boundaries.add_boundaries(model, [sample_path("train")], None, 3000)
    assert not read_parser(model).finds_sentences and "500,000 words" in caplog.text
    monkeypatch.setattr(boundaries, "FEWEST_WORDS", 100)
    boundaries.add_boundaries(model, [sample_path("train")], None, 3000)
    assert read_parser(model).finds_sentences


def test_a_start_that_a_rule_may_have_got_wrong_is_not_learned():
    sentences = ["Ola (b.", "1990) sings.", "She has approx.", "ten songs.", "We like them."]
    assert list(boundaries._sure_starts(sentences)) == [True, False, True, False, True]
    spoken = ["— Tu sors ?", "dit Luc.", "« Non.", "» Il rit."]
    assert list(boundaries._sure_starts(spoken)) == [True, False, True, False]
