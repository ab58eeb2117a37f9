"""`sr_constituency` with a `model` block, over spaCy's own CNN."""

import pickle

import numpy as np
import pytest
import spacy
from small_models import sample, sample_path
from small_networks import CNN, LISTENER, learn_by_heart, model_over, pipeline_over, trained_network
from small_pipelines import LANGUAGE, START, examples, read_config, spacy_train
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import Adam

from spacy_srconst.doc.gold import sentence_doc
from spacy_srconst.errors import ModelError, SrconstError
from spacy_srconst.trees.heads import load_head_rules

KNOWN = sample("train")[:6]
both_kinds = pytest.mark.parametrize("listens", [False, True])


def trees(nlp, **options):
    docs = nlp.pipe([sentence_doc(nlp.vocab, tree.words()) for tree in KNOWN], **options)
    return [str(doc._.parse_tree) for doc in docs]


def knows_them(nlp, **options):
    return trees(nlp, **options) == list(map(str, KNOWN))


def config_over(encoder, **components):
    config = read_config("transformer")
    config["corpora"]["train"]["limit"] = 6
    config["corpora"]["dev"].update(path=str(sample_path("train")), limit=6)
    config["training"].update(max_epochs=100, eval_frequency=100, dropout=0.05)
    config["training"]["optimizer"]["learn_rate"] = 0.01
    config["training"]["batcher"]["size"] = 1000
    config["components"]["sr_constituency"]["model"] = model_over(encoder)
    config["components"].update(components)
    config["nlp"]["pipeline"] = [*components, "sr_constituency"]
    return config


@both_kinds
def test_it_learns_trees_and_its_own_tags(listens):
    nlp = trained_network(listens)
    assert knows_them(nlp)
    assert [t.tag_ for t in nlp(sentence_doc(nlp.vocab, KNOWN[0].words()))] == KNOWN[0].tags()
    assert nlp.get_pipe("sr_constituency").weights == "own"
    assert {"NP", "VP"} <= {*nlp.get_pipe("sr_constituency").labels}


@both_kinds
def test_it_is_saved_and_pickled(listens, tmp_path):
    nlp = trained_network(listens)
    nlp.to_disk(tmp_path)
    assert knows_them(spacy.load(tmp_path))
    assert knows_them(spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes()))
    assert knows_them(pickle.loads(pickle.dumps(nlp)))
    assert knows_them(nlp, n_process=2, batch_size=2)


@both_kinds
def test_a_loaded_or_unpickled_model_goes_on_learning(listens, tmp_path):
    trained_network(listens).to_disk(tmp_path)
    for nlp in (spacy.load(tmp_path), pickle.loads(pickle.dumps(trained_network(listens)))):
        data, optimizer = examples(nlp, limit=6), Adam(0.0005)
        losses = [nlp.update(data, sgd=optimizer)["sr_constituency"] for _ in range(10)]
        assert losses[-1] < losses[0]


def test_spacy_train_fine_tunes_a_shared_encoder_and_saves_the_averages(tmp_path):
    config = config_over(LISTENER, tok2vec={"factory": "tok2vec", "model": CNN})
    nlp = spacy.load(spacy_train(config, tmp_path))
    assert knows_them(nlp)
    assert nlp.meta["performance"]["tok2vec_loss"] > 0


@pytest.mark.parametrize("annotating", [[], ["tok2vec"]])
def test_a_frozen_upstream_stays_as_it_is(annotating, tmp_path):
    source = trained_network(listens=True)
    source.to_disk(tmp_path / "source")
    config = config_over(LISTENER, tok2vec={"source": str(tmp_path / "source")})
    config["training"].update(frozen_components=["tok2vec"], annotating_components=annotating)
    nlp = spacy.load(spacy_train(config, tmp_path))
    assert knows_them(nlp)
    np.testing.assert_array_equal(nlp("A test.").tensor, source("A test.").tensor)


def test_it_is_sourced_with_its_upstream_or_with_a_copy_of_that(tmp_path):
    trained_network(listens=True).to_disk(tmp_path / "source")
    source, nlp = spacy.load(tmp_path / "source"), spacy.blank(LANGUAGE)
    for name in source.pipe_names:
        nlp.add_pipe(name, source=source)
    assert knows_them(nlp)
    source, nlp = spacy.load(tmp_path / "source"), spacy.blank(LANGUAGE)
    source.replace_listeners("tok2vec", "sr_constituency", ["model.tok2vec"])
    nlp.add_pipe("sr_constituency", source=source)
    nlp.to_disk(tmp_path / "alone")
    assert knows_them(spacy.load(tmp_path / "alone"))


def test_it_learns_from_text_that_the_tokenizer_cuts_otherwise():
    nlp = pickle.loads(pickle.dumps(trained_network()))
    [example] = examples(nlp, limit=1)
    first, second, *others = KNOWN[0].words()
    cut = Example(Doc(nlp.vocab, [first[0], first[1:], " ", second, *others]), example.reference)
    pipe = nlp.get_pipe("sr_constituency")
    assert pipe.trainable.gold_doc(cut).tokens.tolist() == [0, *range(3, len(cut.predicted))]
    assert nlp.update([cut], sgd=Adam())["sr_constituency"] > 0


def test_text_with_no_words_or_much_white_space_is_parsed():
    nlp = trained_network()
    docs = list(nlp.pipe(["", " \n ", "One.\n\n  Two  words.", ""]))
    words = [[s._.parse_tree.words() for s in doc.sents if s.text.strip()] for doc in docs]
    assert words == [[], [], [["One", "."], ["Two", "words", "."]], []]


def test_the_search_settings_and_given_tags_are_used(tmp_path):
    trained_network().to_disk(tmp_path)
    settings = {"n_best": 3, "n_threads": 2, "use_doc_tags": True}
    nlp = spacy.load(tmp_path, config={"components": {"sr_constituency": settings}})
    words = KNOWN[0].words()
    [parses] = nlp.get_pipe("sr_constituency").parse_sentences([words], None)
    assert len(parses) == 3 and parses[0].tags == KNOWN[0].tags()
    assert {*nlp(sentence_doc(nlp.vocab, words, ["X"] * len(words)))._.parse_tree.tags()} == {"X"}


def test_a_disabled_upstream_is_still_heard():
    assert knows_them(trained_network(listens=True), disable=["tok2vec"])


def test_a_listener_without_an_upstream_is_an_error(tmp_path):
    with pytest.raises(ModelError, match="no component before it gives them"):
        spacy_train(config_over(LISTENER), tmp_path)
    trained_network(listens=True).to_disk(tmp_path / "saved")
    with pytest.raises(ModelError, match="no component before it gives them"):
        spacy.load(tmp_path / "saved", exclude=["tok2vec"])("A test.")


def test_vectors_of_the_wrong_width_are_an_error():
    with pytest.raises(ModelError, match="width 40, but its upstream gives vectors of width 32"):
        learn_by_heart(pipeline_over({**LISTENER, "width": 40}, ("tok2vec", {"model": CNN})))
    nlp = trained_network(listens=True)
    doc = nlp.make_doc("A test.")
    doc.tensor = np.ones((3, 96), np.float32)
    with pytest.raises(ModelError, match="width 96, but the parser takes 32"):
        nlp.get_pipe("sr_constituency")(doc)


def test_an_untrained_model_is_saved_and_says_that_it_cannot_parse(tmp_path):
    nlp = pipeline_over(CNN)
    nlp.initialize()
    nlp.to_disk(tmp_path)
    with pytest.raises(ModelError, match="no weights. Train it"):
        spacy.load(tmp_path)("A test.")


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"model": CNN}, "must be .srconst.NeuralParser.v1"),
        ({"model": {**model_over(CNN), "width": 33}}, "must be even"),
        ({"model": {**model_over(CNN), "depth": -1}}, "depth must be from 0 to"),
        ({"model": model_over(CNN), "learning": {"seed": 1}}, "no use for `learning`"),
        ({"model": model_over(CNN), "weights": "bundled"}, "no use for `weights`"),
        ({"weights": "transformer"}, "for English"),
    ],
)
def test_bad_settings_are_refused_at_once(config, message):
    with pytest.raises(SrconstError, match=message):
        spacy.blank(LANGUAGE).add_pipe("sr_constituency", config=config)


def test_a_tree_that_initialize_did_not_see_says_what_to_do():
    nlp = pickle.loads(pickle.dumps(trained_network()))
    with pytest.raises(SrconstError, match="Initialise it anew with all of the training data"):
        nlp.update(examples(nlp), sgd=Adam())


def test_head_rules_can_be_named(tmp_path):
    config = config_over(CNN)
    config["training"]["max_epochs"] = 1
    folder = spacy_train(config, tmp_path, **{f"{START}.head_rules": "ctb"})
    rules = spacy.load(folder).get_pipe("sr_constituency").parser.inventory.rules
    assert rules.to_text() == load_head_rules("ctb").to_text()
