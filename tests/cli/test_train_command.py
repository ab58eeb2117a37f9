import json
import shutil
from pathlib import Path

import pytest
import spacy
from small_models import sample, sample_path

from spacy_srconst.cli import main
from spacy_srconst.cli.config_options import split_overrides
from spacy_srconst.engine.features.sets import word_id
from spacy_srconst.resources.lists import DependencyLanguageModel
from spacy_srconst.training.configs import encoder_block, read_config
from spacy_srconst.training.languages import guess_language, set_language
from spacy_srconst.training.text_steps import TextSteps

BRIEFLY = "--training.max_epochs 1"
CHINESE = """(TOP (S (NP (Nh-HD 我們)) (VK-HD 喜歡) (NP (Nc-HD 圖書館))))
(TOP (S (NP (Nh-HD 他)) (VK-HD 喜歡) (NP (Nh-HD 我們))))
(TOP (S (NP (Nc-HD 圖書館)) (D 很) (VH-HD 大)))
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("train.mrg").write_text("".join(f"{tree}\n" for tree in sample("train")[::2]))
    shutil.copy(sample_path("dev"), "dev.mrg")
    Path("text.txt").write_text("".join(" ".join(t.words()) + "\n" for t in sample("test")) * 6)


def train(options="", output="out"):
    return main(f"train train.mrg dev.mrg {output} {options}".split())


def model(folder, component="sr_constituency"):
    return Path(folder, component, "model.srconst").read_bytes()


def names():
    return sorted(path.name for path in Path().iterdir())


def test_the_best_epoch_is_the_only_result_and_the_log_goes_to_stderr(capsys):
    assert train("--config configs/baseline.cfg --training.max_epochs 3") == 0
    printed = capsys.readouterr()
    rows = [line.split() for line in printed.err.splitlines() if line.startswith("  ")]
    assert (printed.out, rows[-1][0]) == ("", "2")  # the config would not evaluate this epoch
    assert names() == ["dev.mrg", "out", "text.txt", "train.mrg"]
    assert main(["evaluate", "dev.mrg", "--model", "out", "--json"]) == 0
    f1 = json.loads(capsys.readouterr().out)["f1"]
    assert f1 == pytest.approx(max(float(row[3]) for row in rows), abs=0.006)


def test_the_tagger_and_jackknifing_can_be_steps_of_their_own(capsys):
    assert train("--tagger-only", "tagger") == 0
    assert main(["jackknife", "train.mrg", "a$1.srconst"]) == 0
    assert 50 < float(capsys.readouterr().out.split()[-1]) < 90  # on its own trees it gets 100
    assert main(["jackknife", "train.mrg", "b.srconst", "--tagger", "tagger"]) == 0
    assert Path("b.srconst").read_bytes() == Path("a$1.srconst").read_bytes()
    assert train(f"{BRIEFLY} --paths.tagger tagger --paths.jackknifed a$1.srconst") == 0
    given = spacy.load("out").get_pipe("sr_constituency").parser.tagger
    assert given.to_container().to_bytes() == model("tagger", "sr_tagger")
    assert train(f"{BRIEFLY} --paths.jackknifed b.srconst") == 0
    in_steps = model("out")
    assert train(BRIEFLY) == 0
    assert model("out") == in_steps


@pytest.mark.parametrize("language", ["", "--lang en"])
def test_jackknifing_spells_the_words_as_training_will(language):
    # Only in Chinese does this full-width mark stay.
    for name in "train.mrg", "dev.mrg":
        Path(name).write_text(CHINESE * 2 + "(TOP (S (NP (Nb-HD OK)) (PU ！)))\n", "utf-8")
    assert main(f"jackknife train.mrg tags.srconst --folds 2 {language}".split()) == 0
    assert train(f"{BRIEFLY} --paths.jackknifed tags.srconst {language}") == 0


def test_a_chinese_treebank_gives_a_pipeline_for_raw_chinese():
    for name in "train.mrg", "dev.mrg":
        Path(name).write_text(CHINESE * 5, encoding="gb18030")
    assert train("--encoding gb18030") == 0
    tree = spacy.load("out")("我們喜歡圖書館")._.parse_tree
    assert str(tree) == "(TOP (S (NP (Nh 我們)) (VK 喜歡) (NP (Nc 圖書館))))"


@pytest.mark.parametrize(
    "text, language",
    [
        ("The cells were washed with PBS", "en"),
        ("我們 喜歡 spaCy", "zh"),
        ("私 は 図書館 が 好き", "ja"),
        ("ฉัน ชอบ ห้องสมุด", "th"),
        ("Er war also in der Stadt , so wie an jedem Tag , und kaufte dort ein neues Buch", "xx"),
        ("1 2 3", "xx"),
    ],
)
def test_the_language_is_guessed(text, language):
    assert guess_language(text.split()) == language


@pytest.mark.parametrize(("language", "spaces"), [("ja", False), ("fr", True)])
def test_an_encoder_reads_spaces_only_in_a_language_that_has_them(language, spaces):
    config = read_config("teacher")
    set_language(config, ["a"], language, ())
    assert encoder_block(config).get("spaces", True) == spaces


def test_text_is_learned_from_in_one_command_that_resumes(monkeypatch, capsys):
    options = f"--text text.txt --jobs 1 {BRIEFLY}"
    with monkeypatch.context() as patch:
        patch.setattr(TextSteps, "lists", lambda *arguments: exec("raise KeyboardInterrupt"))
        assert train(options) == 130
    assert not Path("out").exists()
    capsys.readouterr()
    assert train(options) == 0
    log = capsys.readouterr().err
    assert log.count("already done") == 2 and "0 new, 1 already there" in log
    assert train(options, "unbroken") == 0
    assert model("out") == model("unbroken") != model(next(Path("out.work").glob("first-*")))

    shutil.rmtree("out.work")
    assert spacy.load("out")("Nobody objected.")._.parse_tree.text == "Nobody objected."
    Path("text.txt").write_text("The dog barked at the cat.\n" * 9)
    capsys.readouterr()
    assert train(options, "unbroken") == 0
    assert capsys.readouterr().err.count("already done") == 1  # the first parser alone


def test_the_latent_grammar_self_trains():
    assert train(f"--config latent {BRIEFLY} --text text.txt --jobs 1") == 0
    [first] = Path("out.work").glob("first-*")
    assert model("out", "latent_constituency") != model(first, "latent_constituency")
    assert not list(Path("out.work").glob("checkpoint-*"))
    assert spacy.load("out").get_pipe("latent_constituency").cfg["training"]["checkpoint"] is None


def test_a_pipeline_that_only_tags_can_teach_but_not_parse(capsys):
    assert train("--config tagger", "teacher") == 0
    assert train("--tagger-only --config default --text text.txt --jobs 1 --teacher teacher") == 0
    assert "Uptraining on 5" in capsys.readouterr().err
    assert train("--text text.txt --parser teacher") == 1
    assert "no constituency component" in capsys.readouterr().err


def test_a_teachers_trees_uptrain_the_parser_and_stay_out_of_its_lists(capsys):
    Path("text.txt").write_text("The zebra grazed.\n" * 5 + "The walrus dived.\n" * 5)
    assert train(BRIEFLY, "teacher") == 0
    uptrained = "--config uptrained --text text.txt --parser teacher --jobs 1"
    assert train(f"{BRIEFLY} {uptrained} --teacher teacher --teacher-words 15") == 0
    assert "Uptraining the parser on 20 words in 5 trees" in capsys.readouterr().err
    [lists] = Path("out.work").glob("lists-*/dependency-lm.srconst")
    relations = DependencyLanguageModel.read(lists).relations.values()
    listed = {word for relation in relations for word in relation.words.ravel().tolist()}
    assert word_id("walrus") in listed and word_id("zebra") not in listed

    [clusters] = Path("out.work").glob("clusters-*")
    assert train(f"--tagger-only --config uptrained --paths.clusters {clusters}", "tagger") == 0
    assert train(f"{uptrained} --teacher tagger") == 1
    assert "needs a --teacher that parses" in capsys.readouterr().err
    assert train(f"{uptrained} --teacher teacher") == 1
    assert "Give --teacher-words" in capsys.readouterr().err


def test_a_users_own_function_comes_from_code():
    Path("code.py").write_text(
        "import spacy, spacy_srconst\n"
        "spacy.registry.misc('test.own.v1')(lambda: spacy_srconst.FeatureSet(['q0.w + q2.w']))"
    )
    own = "--components.sr_constituency.features.span.@misc test.own.v1"
    assert train(f"{BRIEFLY} {own} --code code.py") == 0
    assert b"q2.w" in model("out")


@pytest.mark.parametrize(
    "options, message",
    [
        ("--config best", "best: no such config. Give a file, or one of: baseline, default"),
        ("--config text.txt", "text.txt: "),
        ("--config semisupervised", "needs --text FILES, or --paths.clusters"),
        ("--config default --text text.txt", "has no use for --text"),
        ("--text missing.txt", "missing.txt: no such file"),
        ("--text .", "would lie among the text"),
        ("--teacher model", "--teacher does nothing without --text"),
        ("--training.epochs 3", "--training.epochs: no such setting"),
        ("--training.max_epochs 0", "would never end"),
        ("--training.max_epochs many", "max_epochs"),
        ("--components.parser.beam_width 3", "the config has no [components.parser]"),
        ("--components.sr_constituency.beam_width wide", "beam_width"),
        ("--components.sr_constituency.beam 3", "beam"),
        ("--components.sr_constituency.features.span.@misc nothing.v1", "nothing.v1"),
        ("--lang qq", "Can't import language qq"),
        ("--code dev.mrg", "dev.mrg failed"),
    ],
)
def test_a_mistake_gives_one_line_and_leaves_nothing(options, message, capsys):
    assert train(options) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert names() == ["dev.mrg", "text.txt", "train.mrg"]


@pytest.mark.parametrize("text, message", [("", "no trees in dev.mrg"), ("\n(S (X a)", "line 2")])
def test_a_bad_dev_file_is_found_before_training(text, message, capsys):
    Path("dev.mrg").write_text(text)
    assert train() == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line


@pytest.mark.parametrize("output", [".", "notes", "dev.mrg", "pipeline"])
def test_nothing_but_a_pipeline_is_replaced(output):
    spacy.blank("xx").to_disk("pipeline")
    for folder in Path("notes"), Path("pipeline"):
        folder.mkdir(exist_ok=True)
        (folder / "thesis.tex").write_text("all my work")
    before = sorted(Path().rglob("*"))
    assert train(output=output) == 1
    assert sorted(Path().rglob("*")) == before


def test_a_failed_run_keeps_the_earlier_pipeline():
    spacy.blank("xx").to_disk("out")
    assert train("--initialize.components.sr_constituency.n_folds 1") == 1
    assert spacy.load("out").lang == "xx"


def test_jackknife_does_not_write_over_a_treebank():
    assert main(["jackknife", "train.mrg", "dev.mrg"]) == 1
    assert Path("dev.mrg").read_bytes() == sample_path("dev").read_bytes()


def test_overrides_are_json_or_text_and_paths_always_text():
    given = "a.mrg --a.b 1 --a.c=x=y --a.d --lang en --a.e-f [1] --paths.x 12 --paths.y null"
    assert split_overrides(given.split()) == (
        {"a.b": 1, "a.c": "x=y", "a.d": True, "a.e_f": [1], "paths.x": "12", "paths.y": None},
        ["a.mrg", "--lang", "en"],
    )
