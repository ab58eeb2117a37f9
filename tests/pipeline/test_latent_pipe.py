import pickle
from pathlib import Path

import pytest
import spacy
from latent_oracle import ASSETS, QUICK, TINY
from spacy.cli.train import train
from spacy.training import Example

from spacy_srconst.doc.gold import sentence_doc, tree_to_doc
from spacy_srconst.errors import InputError, ModelError, SrconstError
from spacy_srconst.parsers.latent.settings import Search, Training
from spacy_srconst.trees import Tree

NAME = "latent_constituency"
CONFIG = Path(__file__).parents[2] / "configs" / "latent.cfg"


def pipeline(**training):
    nlp = spacy.blank("en")
    nlp.add_pipe(NAME, config={"training": {"cycles": 2, **QUICK, **training}})
    return nlp


def examples(nlp, trees=TINY):
    trees = map(Tree.from_string, trees)
    return [Example(sentence_doc(nlp.vocab, t.words()), tree_to_doc(nlp.vocab, t)) for t in trees]


def trained(updates, **training):
    nlp = pipeline(**training)
    nlp.initialize(lambda: examples(nlp))
    for _ in range(updates):
        nlp.update(examples(nlp))
    return nlp


def model(nlp):
    return nlp.get_pipe(NAME).to_bytes()


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    folder = tmp_path_factory.mktemp("latent")
    overrides = {f"components.{NAME}.training.{key}": value for key, value in QUICK.items()}
    overrides["training.max_epochs"] = 2
    for name, split in (("train", "train"), ("dev", "dev"), ("parsed", "test")):
        overrides[f"paths.{name}"] = str(ASSETS / f"sample.{split}.mrg")
    train(CONFIG, folder, overrides=overrides)
    return folder


def test_spacy_train_runs_one_cycle_an_epoch(output):
    nlp = spacy.load(output / "model-last")
    assert nlp.get_pipe(NAME).parser.cycles == 2
    assert nlp.meta["performance"]["const_f"] > 0.6


def test_text_gets_trees_with_heads_and_tags(output):
    doc = spacy.load(output / "model-best")("The committee approved the plan.  We left.")
    assert [sentence.head.text for sentence in doc._.parse_tree] == ["approved", "left"]
    assert [node.text for node in doc._.parse_tree[0].subtrees("NP")] == [
        *["The committee", "the plan"]
    ]
    assert doc[0].tag_ == "DT"


def test_n_best_gives_candidates(output):
    nlp = spacy.load(output / "model-best", config={f"components.{NAME}.n_best": 3})
    assert len(nlp("We saw the man with the plan.")[:]._.parse_candidates) == 3


def test_the_config_and_the_factory_have_the_defaults_of_the_code():
    block = spacy.util.load_config(CONFIG, interpolate=True)["components"][NAME]
    assert block["training"] == vars(Training())
    defaults = vars(Search())
    for settings in (block, spacy.blank("en").add_pipe(NAME).cfg):
        assert {key: settings[key] for key in defaults} == defaults


def test_a_checkpoint_resumes_from_its_last_cycle(tmp_path):
    checkpoint = str(tmp_path / "grammar.srconst")
    trained(1, checkpoint=checkpoint)
    assert model(trained(0, checkpoint=checkpoint)) == model(trained(1))
    assert model(trained(2, checkpoint=checkpoint)) == model(trained(2)) != model(trained(1))


def test_a_loaded_pipeline_resumes_whatever_the_order_of_the_trees(tmp_path):
    trained(1).to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    assert nlp.update(examples(nlp)[::-1])[NAME] > 0
    assert model(nlp) == model(trained(2))


def test_a_bare_initialize_waits_for_the_first_update():
    nlp = pipeline()
    nlp.initialize()
    nlp.update(examples(nlp))
    assert model(nlp) == model(trained(1))


def test_a_part_of_the_treebank_is_refused():
    nlp = trained(0)
    with pytest.raises(InputError, match="all 6 trees at once, but this batch has 2"):
        nlp.update(examples(nlp)[:2])


def test_a_pickle_parses_alike():
    nlp = trained(2)
    copy = pickle.loads(pickle.dumps(nlp))
    assert str(copy("fish fish people")._.parse_tree) == str(nlp("fish fish people")._.parse_tree)


def test_an_untrained_component_saves_and_says_how_to_train(tmp_path):
    pipeline().to_disk(tmp_path)
    with pytest.raises(ModelError, match="--config latent"):
        spacy.load(tmp_path)("Hello")


@pytest.mark.parametrize("length", [0, 100])
def test_a_cut_off_model_is_named(tmp_path, length):
    trained(1).to_disk(tmp_path)
    file = tmp_path / NAME / "model.srconst"
    file.write_bytes(file.read_bytes()[:length])
    with pytest.raises(ModelError, match="model.srconst.*cut off"):
        spacy.load(tmp_path)


def test_a_bad_setting_is_refused_at_once():
    with pytest.raises(SrconstError, match="max_length must be from 1 to .*, not 9000"):
        spacy.blank("en").add_pipe(NAME, config={"max_length": 9000})
