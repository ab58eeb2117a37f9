"""A student goes on learning: by `--base`, by `spacy train`, and by hand."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import spacy
from small_models import PROJECT, sample, sample_path
from small_pipelines import examples, spacy_train, trained
from small_students import sample_student

import spacy_srconst
from spacy_srconst.backends import bundled
from spacy_srconst.cli import main
from spacy_srconst.errors import InputError, ModelError
from spacy_srconst.evaluation import score_parses
from spacy_srconst.parsers.constituency.model import ShiftReduceParser
from spacy_srconst.parsers.student.fine_tuning import FineTuner
from spacy_srconst.parsers.student.model import FITS, StudentParser
from spacy_srconst.parsers.student.quantising import dequantise, quantise
from spacy_srconst.parsers.student.tag_roles import no_clashes
from spacy_srconst.trees import Tree

NAME = "sr_constituency"
GERMAN = "(TOP (S (NP (ART Die) (NN Kinder)) (VVFIN spielen) (ADV heute) (ADV draußen) ($. .)))"


def renamed(trees):
    """With a label and a tag that no model has."""
    texts = (tree.to_string(functions=True) for tree in trees)
    return [Tree.from_string(t.replace("(PP", "(ADP").replace("(DT", "(ART")) for t in texts]


def f1(parser, trees):
    found = [best for [best] in parser.parse([tree.words() for tree in trees])]
    return score_parses([tree.to_parse() for tree in trees], found).f1


def parser_of(nlp):
    return nlp.get_pipe(NAME).parser


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for split in "train", "dev":
        Path(f"{split}.mrg").write_text("".join(f"{t}\n" for t in renamed(sample(split)[:60])))
    nlp = spacy.blank("en")
    nlp.add_pipe(NAME).from_bytes(sample_student().to_container().to_bytes())
    nlp.to_disk("base")


def test_floats_come_back_from_the_integers():
    base, sentences = sample_student(), [tree.words() for tree in sample("train")]
    again = base.with_arrays(quantise(dequantise(base.shape, base.arrays), base.inputs.keys))
    for setting in "fast", "balanced":
        both = zip(*(each.parse(sentences, setting=setting) for each in (base, again)), strict=True)
        same = [(one, other) for [one], [other] in both if one[:3] == other[:3]]
        assert len(same) > 0.95 * len(sentences)
        chances = np.concatenate([[*a.details[1], *a.details[2]] for a, _ in same])
        others = np.concatenate([[*b.details[1], *b.details[2]] for _, b in same])
        assert np.abs(chances - others).mean() < 0.005


def test_room_for_new_labels_changes_no_tree_and_the_first_pass_only_measures():
    base, sentences = sample_student(), [tree.words() for tree in sample("train")]
    tuner = FineTuner(base)
    assert tuner.learn(renamed(sample("train"))) > 0
    assert tuner.parser().to_container().to_bytes() == base.to_container().to_bytes()
    arrays = {**quantise(tuner.network, tuner.inputs.keys), FITS: no_clashes(tuner.inventory)}
    wider = base.with_arrays(arrays, tuner.inventory)
    assert "ADP" in wider.actions.labels and "ART" in wider.tags
    pairs = zip(base.parse(sentences), wider.parse(sentences), strict=True)
    assert sum(one[:3] == other[:3] for [one], [other] in pairs) > 0.9 * len(sentences)


def test_labels_may_arrive_in_any_batch():
    tuner, trees = FineTuner(sample_student()), renamed(sample("train"))
    for first in [*range(0, 128, 16)] * 8:
        tuner.learn(trees[first : first + 16] if tuner.step else sample("train")[:16])
    assert f1(tuner.parser(), trees) > f1(sample_student(), trees) + 3


def test_the_bundled_model_learns_new_labels_and_keeps_the_rest(folder):
    before = bundled.PATH.read_bytes()
    options = {
        "base": "bundled",
        "overrides": {"training.max_epochs": 9, "training.eval_frequency": 8},
    }
    nlp = spacy_srconst.train("train.mrg", "dev.mrg", "out", **options)
    tree = nlp("The pilot, who was tired, slept in a hangar. Nobody woke him.")._.parse_tree
    assert [each.text for each in tree.subtrees("ADP")] == ["in a hangar"]
    assert [each.text for each in tree.subtrees("SBAR")] == ["who was tired"]
    assert tree.tags()[0] == "ART" and len(tree) == 2
    assert bundled.PATH.read_bytes() == before
    assert "ADP" not in bundled.bundled_parser("en", NAME).actions.labels


@pytest.mark.parametrize("base", ["base", "base/sr_constituency/model.srconst"])
def test_trees_that_only_harm_leave_the_base_as_it_was(folder, base):
    shutil.copy(sample_path("train"), "dev.mrg")
    flags = f"--training.max_epochs 3 --components.{NAME}.fine_tuning.rate 3"
    assert main(f"train train.mrg dev.mrg out --base {base} {flags}".split()) == 0
    shutil.rmtree("base")
    assert f1(parser_of(spacy.load("out")), sample("train")) == f1(
        sample_student(), sample("train")
    )


def test_five_trees_give_a_model(folder):
    Path("five.mrg").write_text("".join(f"{tree}\n" for tree in renamed(sample("train")[:5])))
    spacy_srconst.train("five.mrg", "five.mrg", "out", base="base")
    assert (
        f1(parser_of(spacy.load("out")), sample("train"))
        > f1(sample_student(), sample("train")) - 5
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("german.mrg dev.mrg out --base bundled", "another language"),
        ("train.mrg dev.mrg out --base base --lang de", "is for --lang en"),
        ("train.mrg dev.mrg out --base linear", "is no student"),
        ("train.mrg dev.mrg out --base transformer", "is no student"),
        ("train.mrg dev.mrg out --base absent", "no model file, pipeline's folder or installed"),
        ("train.mrg dev.mrg out --base base --config default", "describes another model"),
        ("train.mrg dev.mrg base --base base", "would be replaced"),
    ],
)
def test_what_cannot_be_fine_tuned_is_refused(folder, capsys, options, message):
    adverbs = "oft", "nie", "gern", "hier", "dort", "jetzt"
    Path("german.mrg").write_text("\n".join(GERMAN.replace("heute", a) for a in adverbs), "utf-8")
    trained(NAME).to_disk("linear")
    assert main(["train", *options.split()]) == 1
    assert message in capsys.readouterr().err and not Path("out").exists()


def test_a_sourced_component_goes_on_in_spacy_train(folder):
    config = spacy.util.load_config(PROJECT / "configs/fine-tuning.cfg")
    config["components"][NAME] = {"source": "base"}
    config["paths"].update(train="train.mrg", dev="dev.mrg")
    config["training"].update(max_epochs=10, eval_frequency=500, patience=0)
    config["training"]["batcher"] = {"@batchers": "spacy.batch_by_sequence.v1", "size": 10}
    parser, trees = (
        parser_of(spacy.load(spacy_train(config, Path()))),
        renamed(sample("train")[:60]),
    )
    assert isinstance(parser, StudentParser) and f1(parser, trees) > f1(sample_student(), trees) + 3


@pytest.mark.parametrize(
    ("config", "kind"),
    [
        ({}, StudentParser),
        ({"weights": "none"}, ShiftReduceParser),
        ({"learning": {"ensemble": 1}}, ShiftReduceParser),
    ],
)
def test_initialize_swaps_the_network_for_a_linear_model_only_if_asked(config, kind):
    nlp = spacy.blank("en")
    nlp.add_pipe(NAME, config=config)
    data = examples(nlp, limit=12)
    nlp.initialize(lambda: data)
    assert nlp.update(data)[NAME] > 0 and type(parser_of(nlp)) is kind


def test_examples_without_trees_are_refused():
    nlp = spacy.blank("en")
    nlp.add_pipe(NAME)
    plain = spacy.training.Example.from_dict(nlp.make_doc("We left"), {"tags": ["PRP", "VBD"]})
    with pytest.raises(InputError, match="tree"):
        nlp.initialize(lambda: [plain, plain])


def test_weights_names_the_model_that_parses(folder):
    for weights in "base", "base/sr_constituency/model.srconst":
        nlp = spacy.blank("en")
        nlp.add_pipe(NAME, config={"weights": weights})
        assert parser_of(nlp).shape == sample_student().shape
    nlp.to_disk("saved")
    other = spacy.blank("de")
    other.add_pipe(NAME, config={"weights": "base"})
    with pytest.raises(ModelError, match="for the language 'en'"):
        other("Hallo")
    shutil.rmtree("base")
    lost = spacy.blank("en")
    lost.add_pipe(NAME, config={"weights": "base"})
    with pytest.raises(ModelError, match="base is no model file"):
        lost("We left.")
    assert spacy.load("saved")("We left.")._.parse_tree.words() == ["We", "left", "."]
