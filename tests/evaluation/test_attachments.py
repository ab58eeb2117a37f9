"""The figures in AGREED are those that conll18_ud_eval.py 1.2 gives for the same sentences."""

import pytest
from dependency_samples import sentence

from spacy_srconst.errors import InputError
from spacy_srconst.evaluation.attachments import attachment_counts, score_attachments

GOLD = (
    "We/P/4/nsubj don't=do/V/4/aux not/R/4/advmod know/V/0/root his/P/6/nmod:poss name/N/4/obj"
    " ././4/punct | Go/V/0/root on/R/1/compound:prt"
)
AGREED = {
    "subtypes and punctuation": (
        "We/P/4/nsubj:pass don't=do/V/4/cop not/R/2/advmod know/V/0/root his/P/6/nmod name/V/4/obj"
        " ././6/punct | Go/V/0/root on/R/1/advmod",
        (77.78, 55.56),
    ),
    "a multiword token left whole": (
        "We/P/3/nsubj don't/V/3/aux know/V/0/root his/P/5/nmod:poss name/N/3/obj ././3/punct"
        " | Go/V/0/root on/R/1/compound",
        (82.35, 82.35),
    ),
    "a multiword token cut into plain words": (
        "We/P/4/nsubj do/V/4/aux n't/R/4/advmod know/V/0/root his/P/6/det name/N/4/obj ././4/punct"
        " | Go/V/0/root on/R/1/compound",
        (88.89, 77.78),
    ),
    "multiword tokens that overlap": (
        "Wedo=We/P/4/nsubj DO/V/4/aux n'tknow=not/R/4/advmod know/V/0/root his/P/6/nmod"
        " name/N/4/obj ././4/punct | Go/V/2/compound on/R/0/root",
        (77.78, 77.78),
    ),
    "other words and sentences": (
        "We/P/4/nsubj don't=do/V/4/aux not/R/4/advmod know/V/0/root | his/P/2/nmod name./N/0/root"
        " Go/V/2/conj on/R/3/compound",
        (58.82, 58.82),
    ),
}


def read(text):
    return [sentence(part) for part in text.split("|")]


@pytest.mark.parametrize(("test", "expected"), AGREED.values(), ids=AGREED)
def test_scores_equal_the_official_scripts(test, expected):
    assert score_attachments(read(GOLD), read(test))[:2] == pytest.approx(expected, abs=0.005)


def test_counts_are_by_gold_sentence():
    test = read(AGREED["subtypes and punctuation"][0])
    assert attachment_counts(read(GOLD), test).tolist() == [[7, 7, 5, 4, 6], [2, 2, 2, 1, 2]]


def test_exact_needs_every_labelled_arc():
    test = read(AGREED["a multiword token left whole"][0])
    assert score_attachments(read(GOLD), test).exact == 50


@pytest.mark.parametrize("test", [GOLD.replace("on/R", "in/R"), GOLD.partition("|")[0]])
def test_other_text_is_an_error_that_names_the_sentence(test):
    with pytest.raises(InputError, match="differ in gold sentence 2"):
        score_attachments(read(GOLD), read(test))


def test_no_sentences_score_nothing():
    assert score_attachments([], []) == (0, 0, 0, 0)
