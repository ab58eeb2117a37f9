import argparse
from pathlib import Path

import pytest
import spacy
from lookup_pipe import NOBODY, PLAN, TEXT, lookup_pipeline

from spacy_srconst.cli import main
from spacy_srconst.cli.counting import amount, memory_size
from spacy_srconst.inference.corpus_parser import SpacyTokenizer
from spacy_srconst.resources.clusters import Clusters
from spacy_srconst.resources.lists import DependencyLanguageModel, LexicalDependencies
from spacy_srconst.trees import read_trees

TREES = f"(TOP {PLAN})\n(TOP {NOBODY})\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("text.txt").write_text(f"{TEXT}\n\n" * 3)
    Path("trees.mrg").write_text(TREES * 3)


def run(command):
    return main([*command.split(), "--jobs", "1"])


def test_a_pipeline_that_only_tags_gives_tags_and_no_dependencies(capsys):
    nlp = spacy.blank("en")
    nlp.to_disk("idle")
    ruler = nlp.add_pipe("attribute_ruler")
    ruler.add([[{"IS_ALPHA": True}]], {"TAG": "WORD"})
    ruler.add([[{"IS_PUNCT": True}]], {"TAG": "."})
    nlp.to_disk("tagger")
    Path("text.txt").write_text("We  left. Go!\n\n")
    assert run("parse-corpus text.txt tagged --model tagger") == 0
    expected = ["(TOP (WORD We) (WORD left) (. .))", "(TOP (WORD Go) (. !))"]
    assert list(map(str, read_trees("tagged"))) == expected
    assert run("resources tagged out") == 1
    assert "holds tags, but no trees" in capsys.readouterr().err
    assert run("parse-corpus text.txt nothing --model idle") == 1
    assert "sets no tags" in capsys.readouterr().err


def test_text_becomes_trees_and_those_all_three_resources(capsys):
    lookup_pipeline().to_disk("model")
    assert run("parse-corpus text.txt parsed --model model") == 0
    assert "".join(f"{tree}\n" for tree in read_trees("parsed")) == TREES * 3
    assert run("resources parsed out --clusters 3") == 0
    assert len(set(Clusters.read("out/clusters.paths").paths.values())) == 3
    assert LexicalDependencies.read("out/lexical-dependencies.srconst").sizes()["bld"] == 7
    assert DependencyLanguageModel.read("out/dependency-lm.srconst").orders == [1, 2, 3]
    assert len(list(Path("out").iterdir())) == 3

    lookup_pipeline("(NP (NN new))").to_disk("model")
    assert run("parse-corpus text.txt parsed --model model") == 1
    assert "made with another model" in capsys.readouterr().err


def test_a_longer_pipeline_runs_whole_and_a_bad_file_fails_the_command(capsys):
    nlp = lookup_pipeline()
    nlp.add_pipe("sentencizer", first=True, config={"punct_chars": ["plan"]})
    nlp.to_disk("model")
    Path("bad.txt").write_bytes(b"caf\xe9 au lait")
    Path("text.txt").write_text("a plan b c")
    assert run("parse-corpus bad.txt text.txt parsed --model model") == 1
    assert "bad.txt, line 1" in capsys.readouterr().err
    assert [tree.words() for tree in read_trees("parsed")] == [["a", "plan"], ["b", "c"]]


def test_plain_text_is_cut_as_a_parser_is_shown_it():
    assert list(SpacyTokenizer()("Non-coding IL-2  isn't new. It works.")) == [
        ["Non-coding", "IL", "-", "2", "is", "n't", "new", "."],
        ["It", "works", "."],
    ]
    assert list(SpacyTokenizer()(" \t")) == []


def test_clusters_of_a_text_are_those_of_its_trees(capsys):
    assert run("clusters text.txt - --clusters 3") == run("clusters trees.mrg p --clusters 3") == 0
    assert capsys.readouterr().out == Path("p").read_text()
    assert Clusters.read("p").frequencies["the"] == 6


def test_coverage_shows_what_exclusion_takes_away(capsys):
    Path("train.mrg").write_text(NOBODY)
    assert run("lexical-dependencies trees.mrg a --coverage train.mrg") == 0
    assert run("dependency-lm trees.mrg b --coverage train.mrg --exclude train.mrg") == 0
    assert capsys.readouterr().out == (
        "train.mrg\tbld 100.0%\ttld 100.0%\ntrain.mrg\tblm 0.0%\ttlm 0.0%\tqlm 0.0%\n"
    )


@pytest.mark.parametrize("command", ["clusters", "lexical-dependencies", "resources"])
def test_a_forgotten_output_does_not_cost_the_last_input(command):
    Path("more.mrg").write_text(TREES)
    assert run(f"{command} trees.mrg more.mrg") == run(f"{command} more.mrg more.mrg") == 1
    assert Path("more.mrg").read_text() == TREES


def test_an_unknown_language_is_named(capsys):
    assert run("clusters text.txt out --lang klingon") == 1
    assert "No tokenizer for --lang klingon" in capsys.readouterr().err


def test_amounts_and_sizes():
    assert [*map(amount, ["12", "1.5M", "3,000", "10b"])] == [12, 1_500_000, 3000, 10**10]
    assert [*map(memory_size, ["2G", "500 MB", "1kib"])] == [2 << 30, 500 << 20, 1024]
    for parse, text in (amount, "0"), (amount, "1,5M"), (amount, "1.500"), (memory_size, "4"):
        with pytest.raises(argparse.ArgumentTypeError):
            parse(text)
