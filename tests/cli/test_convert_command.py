import gzip
import io
import sys

import pytest

from spacy_srconst.cli import main
from spacy_srconst.trees.formats.conllu import read_conllu

RAW = "( (S (NP-SBJ-1 (DT The) (NN dog))\n     (VP (VBD left) (NP (-NONE- *)))))\n"
CLEAN = "(TOP (S (NP (DT The) (NN dog)) (VP (VBD left))))\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.mrg").write_text(RAW)
    return tmp_path


def test_several_inputs_become_one_clean_file(folder):
    assert main(["convert", "in.mrg", "in.mrg", "out.mrg.gz"]) == 0
    assert gzip.decompress((folder / "out.mrg.gz").read_bytes()).decode() == CLEAN * 2


def test_standard_streams_keep_head_marks_and_take_an_encoding(monkeypatch, capsys):
    marked = "(TOP (VP (VP-HD (V-HD 来)) (VP-HD (V-HD 去))))\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(marked.encode("gb18030"))))
    assert main(["convert", "-", "-", "--encoding", "gb18030"]) == 0
    assert capsys.readouterr() == (marked, "")


def test_conllu_follows_guessed_or_given_head_rules(folder):
    (folder / "my.rules").write_text("* left")
    assert main(["convert", "in.mrg", "a.conllu"]) == 0
    assert main(["convert", "in.mrg", "b.conllu", "--head-rules", "my.rules"]) == 0
    assert [tree.heads for tree in read_conllu(["a.conllu", "b.conllu"])] == [
        [1, 2, -1],
        [-1, 0, 0],
    ]


def test_spacy_files_hold_the_gold_trees():
    from spacy.tokens import DocBin
    from spacy.vocab import Vocab

    from spacy_srconst.doc.gold import gold_parses

    assert main(["convert", "in.mrg", "out.spacy"]) == 0
    [doc] = DocBin().from_disk("out.spacy").get_docs(Vocab())
    [(words, parse)] = gold_parses(doc)
    assert (words, parse.labels) == (["The", "dog", "left"], ["S", "NP", "VP"])


def test_a_bad_tree_stops_the_command_or_is_counted(folder, capsys):
    (folder / "in.mrg").write_text(RAW + "( (S (NN a)\n" + RAW + "(())")
    assert main(["convert", "in.mrg", "out.mrg"]) == 1
    assert "in.mrg, line 3: unbalanced" in capsys.readouterr().err
    assert [path.name for path in folder.iterdir()] == ["in.mrg"]
    assert main(["convert", "in.mrg", "out.mrg", "--skip-bad"]) == 0
    assert "Skipped 2 malformed trees" in capsys.readouterr().err
    assert (folder / "out.mrg").read_text() == CLEAN * 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("in.mrg out.xlsx", "end the name in .spacy, .conllu or .mrg"),
        ("in.mrg out.spacy.gz", "ends in .spacy"),
        (". in.mrg", "is one of the inputs"),
        ("absent.mrg out.mrg", "absent.mrg: no such file"),
        ("empty out.mrg", "there are no trees in empty"),
        ("in.mrg out.mrg --head-rules english", "is for .conllu and .spacy"),
    ],
)
def test_a_bad_request_gives_one_message(folder, capsys, arguments, message):
    (folder / "empty").touch()
    assert main(["convert", *arguments.split()]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line


def test_failed_parses_keep_their_places_if_asked(folder, capsys):
    (folder / "in.mrg").write_text(f"\n{CLEAN}(())\n(TOP (NP (NN a))\n{CLEAN}")
    assert main(["convert", "in.mrg", "-"]) == 1
    assert "--keep-failed" in capsys.readouterr().err
    assert main(["convert", "in.mrg", "-", "--keep-failed", "--skip-bad"]) == 0
    assert capsys.readouterr().out == f"(())\n{CLEAN}(())\n(())\n{CLEAN}"


def test_blank_lines_between_indented_trees_are_no_failed_parses(folder, capsys):
    (folder / "in.mrg").write_text(f"{RAW}\n(())\n\n{RAW}")
    assert main(["convert", "in.mrg", "-", "--keep-failed"]) == 0
    assert capsys.readouterr().out == f"{CLEAN}(())\n{CLEAN}"


def test_the_dialect_and_the_layer_can_be_given(folder, capsys):
    (folder / "in.mrg").write_text("(S (N {a=x}{b=y}) (NP *))")
    assert main(["convert", "in.mrg", "-", "--layer", "b", "--dialect", "layers,traces"]) == 0
    assert capsys.readouterr() == ("(TOP (S (N y)))\n", "")
