import pytest
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from spacy_srconst.cli import main
from spacy_srconst.doc import storage
from spacy_srconst.trees import Tree

CLAUSE = "(S (NP (NNS Owls)) (VP (VBP hunt)))"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.mrg").write_text(f"(ROOT {CLAUSE})")
    return tmp_path


@pytest.mark.parametrize("root", ["ROOT", "TOP"])
def test_the_root_answers_to_its_own_label_and_to_top(capsys, root):
    assert main(["search", f"{root} < S", "in.mrg"]) == 0
    assert capsys.readouterr().out == f"({root} {CLAUSE})\n"


def test_gold_and_parsed_docs_are_searched(capsys):
    assert main(["convert", "in.mrg", "gold.spacy"]) == 0
    doc, parse = Doc(Vocab(), ["Bats", "fly"]), Tree.from_string(f"(TOP {CLAUSE})").to_parse()
    storage.store(doc, [storage.Record(["Bats", "fly"], [0, 5], [parse])])
    DocBin(docs=[doc], store_user_data=True).to_disk("parsed.spacy")
    assert main(["search", "NP", "-w", "gold.spacy", "parsed.spacy"]) == 0
    assert capsys.readouterr().out == "Owls\nBats\n"


def test_docs_without_trees_are_an_error(capsys):
    DocBin(docs=[Doc(Vocab(), ["Bats"])]).to_disk("plain.spacy")
    assert main(["search", "NP", "plain.spacy"]) == 1
    assert "plain.spacy, Doc 1 has no trees" in capsys.readouterr().err
