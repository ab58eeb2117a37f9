"""`spacy project run language`, for a further language: the sample, over a tiny encoder."""

import json
import shutil
import sys
from importlib import import_module
from pathlib import Path
from unittest.mock import Mock

import pytest
from small_models import PROJECT, sample_path
from small_networks import write_tiny_bert

from scripts.language import steps
from scripts.language.__main__ import main
from spacy_srconst.backends.bundled import read_parser

RECIPE = """[language]
name = "Dutch"
corpus = "nl-mine"
treebank = "the sample"
credit = "Its trees are model-labelled."
licence = "the MIT licence"
example = "The dog barked."
head_rules = "head.rules"
encoder = "bert"
teacher_steps = 20
student_epochs = 2
student_widths = [64, 48, 64]
"""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("languages/nl").mkdir(parents=True)
    Path("languages/nl/recipe.cfg").write_text(RECIPE)


def test_a_config_and_head_rules_give_a_package_and_a_stopped_run_goes_on(monkeypatch):
    write_tiny_bert(Path("bert"))
    shutil.copy(PROJECT / "spacy_srconst/trees/head_rules/english.rules", "languages/nl/head.rules")
    Path("trees").mkdir()
    for split in "train", "dev", "test":
        shutil.copy(sample_path(split), f"trees/{split}.mrg")
    Path("text.txt").write_text("".join(f"The {n} pilots saw a storm.\n" for n in range(2, 60)))
    arguments = ["nl", "--source", "trees", "--text", "text.txt", "--jobs", "1"]
    with monkeypatch.context() as stopping, pytest.raises(KeyboardInterrupt):
        stopping.setattr(steps, "train_student", Mock(side_effect=KeyboardInterrupt))
        main(arguments)
    done = [
        Path("training/nl-mine/teacher/meta.json"),
        *Path("training/nl-mine/labelled").glob("*.gz"),
    ]
    times = [path.stat().st_mtime_ns for path in done]
    assert main(arguments) == 0 and times == [path.stat().st_mtime_ns for path in done]

    scores = json.loads(Path("metrics/nl-mine/language.json").read_text())["test"]
    card = Path("languages/nl/README.md").read_text("utf-8")
    assert scores["pipeline"] > 30 and f"| {scores['pipeline']:.1f} |" in card
    monkeypatch.syspath_prepend("languages/nl")
    nlp = import_module("spacy_srconst_nl").load()
    del sys.modules["spacy_srconst_nl"]
    assert nlp.lang == "nl" and str(nlp("The dog barked.")._.parse_tree[0]) in card
    student = read_parser("languages/nl/spacy_srconst_nl/pipeline/sr_constituency/model.srconst")
    assert student.shape.widths == (64, 48, 64)


@pytest.mark.parametrize(
    ("language", "recipe", "message"),
    [
        ("de", RECIPE, "give --vars.lang one of: nl"),
        ("nl", RECIPE, "Give the folder of nl-mine's splits as --vars.source"),
        ("nl", RECIPE.replace("credit", "credits"), "no setting 'credits'"),
        ("nl", '[language]\nname = "Dutch"', "must give `corpus`"),
    ],
)
def test_what_is_missing_is_named(capsys, language, recipe, message):
    Path("languages/nl/recipe.cfg").write_text(recipe)
    assert main([language]) == 1 and message in capsys.readouterr().err
