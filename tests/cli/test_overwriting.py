import pytest

from spacy_srconst.cli import main

TREE = "(TOP (S (NP (NNS Owls)) (VP (VBP hunt))))\n"
PRECIOUS = "(TOP (NP (NN treasure)))\n"
COMMANDS = [
    "convert a.mrg b.mrg c.mrg",
    "convert a.mrg c.mrg.gz",
    "convert a.mrg c.conllu",
    "convert a.mrg c.spacy",
    "convert a.conllu c.spacy",
    "agree a.mrg b.mrg c.mrg",
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.mrg").write_text(TREE)
    (tmp_path / "b.mrg").write_text(TREE)
    (tmp_path / "a.conllu").write_text("1\tGo\t_\tVERB\tVB\t_\t0\troot\t_\t_\n")
    return tmp_path


@pytest.mark.parametrize("command", COMMANDS)
def test_an_existing_file_is_replaced_only_by_force(folder, capsys, command):
    last = folder / command.split()[-1]
    last.write_text(PRECIOUS)
    assert main(command.split()) == 1
    assert "--force" in capsys.readouterr().err
    assert last.read_text() == PRECIOUS
    assert len(list(folder.iterdir())) == 4
    assert main([*command.split(), "--force"]) == 0
    assert last.read_bytes() != PRECIOUS.encode()


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_may_be_repeated(command):
    assert [main(command.split()), main(command.split())] == [0, 0]


def test_an_empty_file_has_nothing_to_lose(folder):
    (folder / "c.mrg").touch()
    assert main(["convert", "a.mrg", "c.mrg"]) == 0
    assert (folder / "c.mrg").read_text() == TREE
