"""project.yml on the sample. Its commands run in this process, which saves importing spaCy."""

import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from spacy.cli.project.run import project_run

from spacy_srconst.cli import main
from spacy_srconst.parsers.constituency.model import ShiftReduceParser

ROOT = Path(__file__).parents[1]
prepare = runpy.run_path(str(ROOT / "scripts" / "prepare.py"))["main"]


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    shutil.copy(ROOT / "project.yml", tmp_path)
    for name in "configs", "scripts":
        shutil.copytree(ROOT / name, tmp_path / name)
    for config in (tmp_path / "configs").glob("*.cfg"):
        text = re.sub(r"\b(max_epochs|n_folds) = \d+", r"\1 = 2", config.read_text())
        config.write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SRCONST_DATA", raising=False)


@pytest.fixture
def run(monkeypatch):
    """Runs a workflow, and returns the commands that were not skipped."""
    called = []

    def call(command, **settings):
        called.append(command)
        if command[1:3] == ["-m", "spacy_srconst"]:
            assert main(command[3:]) == 0
        else:
            assert command[1] == "scripts/prepare.py" and prepare(command[2:]) == 0

    def run(workflow, **variables):
        called.clear()
        overrides = {f"vars.{name}": value for name, value in variables.items()}
        project_run(Path.cwd(), workflow, overrides=overrides)
        return [command[3 if command[1] == "-m" else 2] for command in called]

    monkeypatch.setattr("weasel.cli.run.run_command", call)
    return run


def f1(name):
    return json.loads(Path("metrics", "craft", f"{name}.test.json").read_text())["f1"]


def test_without_data_every_workflow_warns_and_runs_through_once(run, capsys):
    run("all")
    log = capsys.readouterr().err
    assert "USING A TINY SAMPLE" in log and "NO UNLABELLED TEXT" in log
    assert f1("supervised") > 50 and f1("semisupervised") > 50
    [package] = Path("packages", "craft", "semisupervised").iterdir()
    with tarfile.open(package) as archive:
        assert any(name.endswith("sr_constituency/model.srconst") for name in archive.getnames())
    for report in "compare", "analyze":
        assert "By unknown words" in Path(f"metrics/craft/{report}.html").read_text("utf-8")
    assert run("all") == []
    assert run("supervised") == ["package"]

    Path("my text.txt").write_text("The committee approved the new budget.\n" * 9)
    assert run("text", text="my text.txt") + run("parse-text") == ["text", "parse"]
    assert run("full", text="my text.txt") == ["text", "train", "evaluate", "evaluate", "package"]
    assert f1("full") > 50
    with pytest.raises(AssertionError):
        run("bundle")
    assert "trained on masc and craft, not on THE TINY SAMPLE" in capsys.readouterr().err


def test_the_reranker_builds_on_all_and_teaches_the_parser(run, capsys):
    run("reranker")
    assert f1("reranker") > 50
    steps = run("uptrained-parser")
    assert steps == ["text", "parse", "dependency-lm", "train", "evaluate", "evaluate"]
    assert "Uptraining the parser on" in capsys.readouterr().err
    assert f1("uptrained-parser") > 50


def test_the_general_parser_learns_from_masc_and_half_of_craft(run):
    run("general", corpus="masc")
    masc, craft, general = (
        Path("corpus", name, "train.mrg").read_text().splitlines()
        for name in ("masc", "general-craft", "general")
    )
    assert general[: len(masc)] == masc and len(general) == len(masc) + len(craft[::2])
    parser = ShiftReduceParser.read("training/general/semisupervised/sr_constituency/model.srconst")
    data = parser.model.features.data
    assert "cluster" in data.tables and {"bld_l", "blm_l"} <= set(data.places)


def test_the_dependency_workflow_ends_with_a_comparison(run, capsys):
    run("dependencies", treebank="zh_gsd")
    assert "USING A TINY SAMPLE" in capsys.readouterr().err
    for name in "dependency", "dependency-lm":
        assert json.loads(Path(f"metrics/zh_gsd/{name}.test.json").read_text())["uas"] > 50
    assert "LAS" in Path("metrics/zh_gsd/compare.html").read_text("utf-8")
    assert run("dependencies", treebank="zh_gsd") == []


def test_a_workflow_runs_as_a_user_starts_it():
    command = shlex.split("-m spacy project run convert-quick . --vars.quick_trees 40")
    subprocess.run([sys.executable, *command], check=True, capture_output=True)
    assert len(Path("corpus/craft/quick/train.mrg").read_text().splitlines()) == 40


def test_quick_trains_on_the_first_trees(run):
    assert run("quick", quick_trees=40) == ["corpus", "train", "evaluate", "evaluate"]
    assert f1("quick") > 20


def test_the_corpus_picks_its_kinds_of_text_and_they_take_turns(monkeypatch):
    Path("data/text").mkdir(parents=True)
    for kind in "elife", "oanc-biomedical", "wikipedia":
        Path(f"data/text/{kind}-00.txt").write_text(f"{kind}\n" * 100)
    monkeypatch.setenv("SRCONST_DATA", "data")
    # The quotes are those that Windows leaves on an empty setting.
    assert prepare(["text", "craft", "out.txt", "--source", '""', "--limit", "50"]) == 0
    expected = ["elife"] * 20 + ["oanc-biomedical"] * 20 + ["elife"] * 10
    assert Path("out.txt").read_text().split() == expected


def test_bundle_prunes_a_model_of_both_english_corpora():
    Path("source.txt").write_text("masc, from a\ncraft, from b\n")
    model = ROOT / "tests" / "samples" / "parser-1.srconst"
    assert prepare(["bundle", str(model), "source.txt", "models/english"]) == 0
    whole, pruned = (ShiftReduceParser.read(p).model for p in (model, "models/english"))
    assert 0 < len(pruned.weights.keys) < len(whole.weights.keys)
    for key in whole.weights.keys.tolist():
        row = whole.table.row(key)
        is_kept = max(map(abs, row)) >= 48  # in sixteenths of an update
        assert pruned.table.row(key) == [w if is_kept and abs(w) >= 24 else 0 for w in row]
