"""What the bundled model adds to a Doc, and what goes on working with it."""

from dataclasses import replace

import pytest
import spacy
from small_models import PROJECT
from spacy.tokens import Doc, DocBin

from spacy_srconst import read_trees
from spacy_srconst.backends import bundled
from spacy_srconst.corpora.mending import mend
from spacy_srconst.doc.gold import sentence_doc
from spacy_srconst.evaluation import score_parses
from spacy_srconst.parsers.reranker.model import Reranker
from spacy_srconst.trees import Tree

TEXT = "The students met the teacher last year."


@pytest.fixture(scope="module")
def nlp():
    made = spacy.blank("en")
    made.add_pipe("sr_constituency")
    return made


def details(doc):
    return [(node.text, node.functions, node.probability) for node in doc._.parse_tree.subtrees()]


def mean_probability(doc):
    phrases = doc._.parse_tree.phrases()
    return sum(node.probability for node in phrases) / len(phrases)


def test_it_is_small():
    assert bundled.PATH.stat().st_size < 20e6


def test_function_tags_and_probabilities_are_saved_with_the_doc(nlp):
    doc = nlp(TEXT)
    assert [(text, functions) for text, functions, _ in details(doc) if functions] == [
        ("The students", ("SBJ",)),
        ("last year", ("TMP",)),
    ]
    saved = DocBin(docs=[doc], store_user_data=True).to_bytes()
    [loaded] = DocBin().from_bytes(saved).get_docs(nlp.vocab)
    assert details(loaded) == details(doc)


def test_word_salad_is_less_sure_than_a_sentence(nlp):
    salad = nlp("year the The last met teacher of students")
    assert mean_probability(salad) < mean_probability(nlp(TEXT)) - 0.1


def test_empty_universal_tags_are_filled_and_others_kept(nlp):
    assert [token.pos_ for token in nlp("She is  not here.")] == (
        ["PRON", "AUX", "SPACE", "PART", "ADV", "PUNCT"]
    )
    doc = nlp(Doc(nlp.vocab, ["We", "left"], pos=["X", ""]))
    assert [token.pos_ for token in doc] == ["X", "VERB"]


def test_a_saved_tagger_keeps_the_bundled_model(tmp_path):
    tagger = spacy.blank("en")
    tagger.add_pipe("sr_tagger")
    tagger.to_disk(tmp_path)
    tags = [token.tag_ for token in spacy.load(tmp_path)(TEXT)]
    assert tags == ["DT", "NNS", "VBD", "DT", "NN", "JJ", "NN", "."]


def test_a_reranker_of_a_linear_model_reads_its_scores_in_their_own_unit(nlp, monkeypatch):
    reranker = Reranker.from_bytes((PROJECT / "tests/samples/reranker-1.srconst").read_bytes())
    reranker = replace(reranker, bases=[base._replace(unit=30.0) for base in reranker.bases])
    parser, units, rerank = nlp.get_pipe("sr_constituency").parser, [], Reranker.rerank

    def noting(self, *arguments, **options):
        units.extend(base.unit for base in self.bases)
        return rerank(self, *arguments, **options)

    monkeypatch.setattr(Reranker, "rerank", noting)
    words = TEXT[:-1].split()
    [[parse]] = reranker.parse([parser] * len(reranker.bases), [words])
    assert Tree.from_parse(words, parse)[0].label == "S"
    assert units[0] == 1


@pytest.mark.parametrize(
    "sentences",
    [
        ["Is the shop open?", "We need bread."],
        ["The hall was cold.", "Nobody took off a coat."],
    ],
)
@pytest.mark.parametrize("between", [" ", "", "\n", "  "])
def test_sentences_are_found_with_or_without_a_space(nlp, sentences, between):
    assert [each.text.strip() for each in nlp(between.join(sentences)).sents] == sentences


@pytest.mark.parametrize(
    "text",
    [
        "The form asks for: 1. your name, 2. your town and 3. your age.",
        "The mural (restor. in the spring) covers one wall.",
        "She paused . . . and then went on.",
        "The lecture was moved to the\nlarge hall.",
        "i think that he said she left yesterday",
    ],
)
def test_a_sentence_goes_on_past_a_stop_or_line_end_inside_it(nlp, text):
    assert len(nlp(text)._.parse_tree) == 1


def test_speech_without_stops_has_sentences(nlp):
    sentences = ["we got home late", "the kids were asleep", "i made some tea"]
    assert [each.text for each in nlp(" ".join(sentences)).sents] == sentences


def test_no_verb_phrase_is_a_noun(nlp):
    nouns = ["race", "fish", "water", "park", "surf", "board", "play", "walk", "ride", "jump"]
    for doc in nlp.pipe(f"Two dogs {noun}{end}" for noun in nouns for end in ("", " on a beach")):
        for phrase in doc._.parse_tree.subtrees("VP"):
            assert not phrase[0].label.startswith("NN")


# Its scores are integers, so each figure is the same on every processor. It follows the Penn
# guidelines where the treebanks do not, so their trees are mended.
@pytest.mark.parametrize(
    ("corpus", "step", "setting", "floor"),
    [("masc", 3, "balanced", 91.2), ("masc", 3, "fast", 90.3), ("craft", 10, "balanced", 87.7)],
)
def test_its_f1_on_some_hundred_dev_trees_has_not_dropped(data, corpus, step, setting, floor):
    gold = list(map(mend, list(read_trees(data / "treebanks" / f"{corpus}.dev.mrg"))[::step]))
    nlp = spacy.blank("en")
    nlp.add_pipe("sr_constituency", config={"setting": setting})
    docs = nlp.pipe(sentence_doc(nlp.vocab, tree.words()) for tree in gold)
    found = [doc._.parse_tree.to_parse() for doc in docs]
    assert score_parses([tree.to_parse() for tree in gold], found).f1 >= floor
