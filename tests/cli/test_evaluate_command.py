import json

import pytest
from lookup_pipe import NOBODY, PLAN, lookup_pipeline

from spacy_srconst import read_trees
from spacy_srconst.cli import main, model_options
from spacy_srconst.doc.gold import write_docbin


@pytest.fixture
def gold(tmp_path, monkeypatch):
    monkeypatch.setattr(model_options, "load_pipeline", lambda *_, **__: lookup_pipeline())
    path = tmp_path / "gold.mrg"
    path.write_text(f"( {PLAN})\n( (S (NP-SBJ (NNP Nobody)) (VBD objected) (. .)))")
    return path


@pytest.mark.parametrize("suffix", [".mrg", ".spacy"])
def test_json_has_the_figures_in_per_cent(gold, capsys, suffix):
    write_docbin(read_trees([gold]), gold.with_suffix(".spacy"))
    assert main(["evaluate", str(gold.with_suffix(suffix)), "--json"]) == 0
    figures = json.loads(capsys.readouterr().out)
    expected = {"precision": 600 / 7, "recall": 100, "f1": 1200 / 13, "exact": 50}
    expected |= {"tag_accuracy": 600 / 7, "sentences": 2}
    assert {name: figures[name] for name in expected} == pytest.approx(expected)


def test_the_parsed_trees_can_be_kept(gold, tmp_path, capsys):
    assert main(["evaluate", str(gold), "--trees", str(tmp_path / "out.mrg")]) == 0
    assert "F1             92.31\n" in capsys.readouterr().out
    assert (tmp_path / "out.mrg").read_text() == f"(TOP {PLAN})\n(TOP {NOBODY})\n"


def test_the_gold_file_is_never_written_over(gold, capsys):
    assert main(["evaluate", str(gold), "--trees", str(gold)]) == 1
    assert "holds the gold trees" in capsys.readouterr().err


def test_no_trees_is_an_error(gold, capsys):
    gold.write_text("\n")
    assert main(["evaluate", str(gold)]) == 1
    assert "no trees in" in capsys.readouterr().err
