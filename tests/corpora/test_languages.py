import gzip
import lzma

import pytest

from spacy_srconst.corpora import Sources, prepare_corpus
from spacy_srconst.errors import InputError

# Blocks 8 and 9 are held out, and the first tree stands in dev again.
NUMBERS = [160, *range(1, 220)]
BANK = "".join(f"( (SENT (PP-MOD (P à_partir_de) (NP (NC {n})))))\n" for n in NUMBERS).encode()


def lines(folder, split):
    return (folder / f"{split}.mrg").read_text(encoding="utf-8").splitlines()


def test_blocks_are_held_out_and_their_sentences_leave_train(server, tmp_path):
    server.publish("fr-sequoia", {"bank.mrg all": BANK})
    assert prepare_corpus("fr-sequoia", tmp_path) == {"train": 179, "dev": 20, "test": 20}
    assert lines(tmp_path, "test")[0] == "(TOP (SENT (PP-MOD (P à_partir_de) (NP (NC 180)))))"
    assert "(NC 1)" in lines(tmp_path, "train")[0]


def test_a_typed_corpus_has_sisters_in_place_of_a_unit(server, tmp_path):
    server.publish("fr-sequoia", {"bank.mrg all": BANK})
    prepare_corpus("fr-sequoia-typed", tmp_path, tokenizer=lambda language: str.split)
    expected = "(TOP (SENT (PP-MOD (P à) (P partir) (P de) (NP (NC 160)))))"
    assert lines(tmp_path, "dev")[0] == expected


def test_a_local_archive_is_used_and_a_damaged_one_named(server, tmp_path):
    server.publish("fr-sequoia", {"bank.mrg all": BANK})
    (archive := tmp_path / "languages/fr-sequoia.tar.xz").parent.mkdir()
    packed = lzma.compress(gzip.decompress(server.archive({"any/name": BANK})))
    archive.write_bytes(packed[:100])
    with pytest.raises(InputError, match="fr-sequoia.tar.xz is damaged"):
        prepare_corpus("fr-sequoia", "out", Sources(tmp_path))
    archive.write_bytes(packed)
    assert prepare_corpus("fr-sequoia", "out", Sources(tmp_path))["dev"] == 20
    assert not server.asked
