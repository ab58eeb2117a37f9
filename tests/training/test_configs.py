"""Plain `spacy train` and `spacy package`."""

import importlib
import shutil
import sys

import pytest
import spacy
from small_models import sample, sample_path, tagged, tagger_data
from small_pipelines import START, examples, read_config, spacy_train, tree_of
from spacy.cli.package import package

from spacy_srconst.doc.gold import write_docbin
from spacy_srconst.errors import InputError, ModelError, SrconstError
from spacy_srconst.parsers.constituency.training import ParserSettings
from spacy_srconst.parsers.tagger.jackknife import jackknife
from spacy_srconst.parsers.tagger.training import TaggerSettings, tag_set
from spacy_srconst.pipeline.saving import MODEL_FILE

TREE = "(TOP (S (NP (DT The) (NN committee)) (VP (VBD approved) (NP (DT the) (NN plan))) (. .)))"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return spacy_train(read_config("default"), tmp_path_factory.mktemp("parser"))


@pytest.fixture(scope="module")
def tagger(tmp_path_factory):
    config = read_config("tagger")
    config["training"]["max_epochs"] = TaggerSettings.epochs
    return spacy_train(config, tmp_path_factory.mktemp("tagger"))


def model_bytes(folder):
    return (folder / "sr_constituency" / MODEL_FILE).read_bytes()


def with_spacy_corpus(config, folder, **settings):
    for split in "train", "dev":
        write_docbin(sample(split)[:40], folder / f"{split}.spacy")
        config["paths"][split] = str(folder / f"{split}.spacy")
        reader = {"@readers": "spacy.Corpus.v1", "path": f"${{paths.{split}}}"}
        config["corpora"][split] = reader | settings
    return config


def test_the_saved_model_is_the_one_that_was_scored_with_a_calibrated_margin(model):
    learning = read_config("default").interpolate()["components"]["sr_constituency"]["learning"]
    margin = ParserSettings.from_config(learning).beam_margin  # under which it was scored
    nlp = spacy.load(model, config={"components.sr_constituency.beam_margin": margin})
    scores = nlp.evaluate(examples(nlp, "dev"))
    assert tree_of(nlp) == TREE
    assert scores["const_f"] == pytest.approx(nlp.meta["performance"]["const_f"])
    assert 0.4 < scores["const_f"] < 1
    assert nlp.get_pipe("sr_constituency").parser.beam_margin not in (0, margin)


def test_the_baseline_config_trains_a_parser_without_a_margin(tmp_path):
    nlp = spacy.load(spacy_train(read_config("baseline"), tmp_path))
    parser = nlp.get_pipe("sr_constituency").parser
    assert tree_of(nlp) == TREE
    assert (parser.beam_margin, parser.merge_states, parser.second_tags) == (0, False, False)


def test_the_tagger_config_trains_a_tagger(tagger):
    nlp = spacy.load(tagger)
    assert [token.tag_ for token in nlp("We left early .")] == ["PRP", "VBD", "RB", "."]
    accuracy = nlp.evaluate(examples(nlp, "dev"))["tag_acc"]
    assert 0.6 < accuracy == pytest.approx(nlp.meta["performance"]["tag_acc"])


def test_spacys_own_corpus_and_batcher_will_do(tmp_path):
    config = with_spacy_corpus(read_config("default"), tmp_path)
    config["training"].update(batcher={"@batchers": "spacy.batch_by_sequence.v1", "size": 8})
    config["training"]["eval_frequency"] = 14
    del config["training"]["before_to_disk"]
    nlp = spacy.load(spacy_train(config, tmp_path))
    assert tree_of(nlp) == TREE
    assert nlp.meta["performance"]["const_f"] > 0.4


def test_gold_preproc_drops_the_trees_and_is_refused(tmp_path):
    config = with_spacy_corpus(read_config("default"), tmp_path, gold_preproc=True)
    with pytest.raises(InputError, match="no gold tree.*gold_preproc"):
        spacy_train(config, tmp_path)


def write_folds(path, n_sentences):
    sentences = tagged(sample("train")[:n_sentences])
    tags = tag_set(tagged(sample("train")[:40]))
    jackknife(sentences, tagger_data(), TaggerSettings(), tags, 2).write(path)
    return str(path)


def test_a_tagger_and_its_jackknifed_tags_stand_in_for_those_steps(tagger, tmp_path):
    paths = {"paths.tagger": str(tagger), "paths.jackknifed": write_folds(tmp_path / "folds", 40)}
    nlp = spacy.load(
        spacy_train(read_config("default"), tmp_path, **paths, **{f"{START}.n_folds": 0})
    )
    own = nlp.get_pipe("sr_constituency").parser.tagger.to_container().to_bytes()
    assert own == (tagger / "sr_tagger" / MODEL_FILE).read_bytes()
    assert tree_of(nlp) == TREE


def test_jackknifed_tags_of_other_sentences_are_refused(tmp_path):
    paths = {"paths.jackknifed": write_folds(tmp_path / "folds", 4)}
    with pytest.raises(InputError, match="folds was made from other"):
        spacy_train(read_config("default"), tmp_path, **paths)


def test_a_pipeline_without_a_tagger_is_refused_as_the_tagger(model, tmp_path):
    with pytest.raises(ModelError, match="holds no sr_tagger"):
        spacy_train(read_config("default"), tmp_path, **{"paths.tagger": str(model)})


def test_training_again_gives_the_same_bytes(model, tmp_path):
    assert model_bytes(spacy_train(read_config("default"), tmp_path)) == model_bytes(model)


def with_sourced_parser(model):
    config = read_config("tagger")
    config["nlp"]["pipeline"] = ["sr_tagger", "sr_constituency"]
    config["components"]["sr_constituency"] = {"source": str(model)}
    config["training"]["before_to_disk"] = {
        "@callbacks": "srconst.calibrate_margin.v1",
        "path": str(sample_path("test")),
        "share": 0.1,
    }
    return config


def test_a_sourced_and_frozen_parser_comes_through_unchanged(model, tmp_path):
    config = with_sourced_parser(model)
    config["training"]["frozen_components"] = ["sr_constituency"]
    assert model_bytes(spacy_train(config, tmp_path)) == model_bytes(model)


def test_a_sourced_parser_that_is_not_frozen_says_what_to_do(model, tmp_path):
    with pytest.raises(SrconstError, match="cannot go on learning.*frozen_components"):
        spacy_train(with_sourced_parser(model), tmp_path)


def test_a_package_requires_ours_and_parses(model, tmp_path, monkeypatch):
    installed = {"spacy_srconst": ["spacy-srconst"]}  # not every kind of install records this
    monkeypatch.setattr("spacy.util.packages_distributions", lambda: installed)
    package(model, tmp_path, name="trees", version="1.0.0", create_sdist=False, create_wheel=False)
    folder = tmp_path / "xx_trees-1.0.0"
    shutil.copy(folder / "meta.json", folder / "xx_trees")  # as its setup.py would
    monkeypatch.syspath_prepend(folder)
    try:
        nlp = importlib.import_module("xx_trees").load()
    finally:
        sys.modules.pop("xx_trees", None)
    assert [name.partition(">")[0] for name in nlp.meta["requirements"]] == ["spacy-srconst"]
    assert tree_of(nlp) == TREE
