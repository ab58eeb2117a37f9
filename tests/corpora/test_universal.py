from pathlib import Path

import pytest
from dependency_samples import PLAN, SENTENCES, write_conllu

from spacy_srconst.corpora import Sources, download
from spacy_srconst.corpora.universal import prepare_treebank
from spacy_srconst.errors import InputError
from spacy_srconst.trees.formats.conllu import format_sentence, read_sentences

ONE_EACH = {"train": 1, "dev": 1, "test": 1}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SRCONST_DATA", raising=False)


def test_a_local_copy_is_found_by_name_or_given_as_a_folder(monkeypatch):
    Path("data/ud").mkdir(parents=True)
    for split in ONE_EACH:
        write_conllu(Path(f"data/ud/xx_mine-ud-{split}.conllu"), [PLAN])
    assert prepare_treebank("any", "out", Sources(Path("data"))) == ONE_EACH
    for split in ONE_EACH:
        write_conllu(Path(f"data/ud/en_ewt.{split}.conllu"))
    monkeypatch.setenv("SRCONST_DATA", "data")
    prepare_treebank("en_ewt", "out")
    assert list(read_sentences("out/dev.conllu")) == SENTENCES
    with pytest.raises(InputError, match="one file each"):
        prepare_treebank("any", "out", Sources(Path("data")))


def test_a_download_is_kept_only_if_it_is_a_treebank(monkeypatch):
    asked = []
    monkeypatch.setattr(download, "get", lambda url, _: asked.append(url) or content)
    content = b"<html>Sign in</html>"
    with pytest.raises(InputError, match="zh-ud-train.conllu, line 1"):
        prepare_treebank("zh_gsd", "out", Sources(offline=False))
    content = format_sentence(PLAN).encode()
    for _ in range(2):
        assert prepare_treebank("zh_gsd", "out", Sources(offline=False)) == ONE_EACH
    assert [url.rpartition("-")[2] for url in asked] == [
        f"{split}.conllu" for split in ("train", *ONE_EACH)
    ]


def test_without_the_treebank_the_sample_stands_in_with_a_warning(capsys):
    assert prepare_treebank("en_ewt", "out")["train"] == 128
    assert "USING A TINY SAMPLE" in capsys.readouterr().err
