from itertools import product
from pathlib import Path

import pytest
from small_pipelines import trained

from spacy_srconst.cli import main
from spacy_srconst.corpora import prepare_text, teacher_text
from spacy_srconst.errors import ModelError
from spacy_srconst.inference.doubt import DoubtScorer

NAMES = ["".join(letters) for letters in product("bcdfghjklm", repeat=2)]


@pytest.fixture(autouse=True)
def texts(server):
    """Each source has 10 files of 10 paragraphs of 3 words."""
    for name, facts in {
        "novel": {"kind": "fiction"},
        "story": {"teacher": "fiction"},
        "recipe": {"kind": "questions", "teacher": "instructions"},
        "paper": {"kind": "elife"},
        "chinese": {"kind": "zh-wikipedia"},
    }.items():
        documents = {
            f"{name}{n}.txt 30": "".join(f"{name} {word} ends.\n" for word in NAMES[n::10]).encode()
            for n in range(10)
        }
        server.publish("text", documents, name, format="lines", **facts)


def written():
    return Path("out.txt").read_text("utf-8").splitlines()


def by_name(paragraphs):
    return [NAMES.index(text.split()[1]) for text in paragraphs]


def test_it_has_sources_that_no_other_text_downloads():
    assert prepare_text("general", "out.txt") == {"fiction": 300, "questions": 300}
    assert not Path("downloads/text/makers/story").exists()
    assert prepare_text("teacher", "out.txt") == {"fiction": 600, "instructions": 300, "elife": 300}


def test_it_is_the_same_whatever_local_text_there_is_and_a_limit_takes_its_start(monkeypatch):
    prepare_text("teacher", "out.txt", doubt=by_name)
    whole = written()
    Path("data/text").mkdir(parents=True)
    Path("data/text/fiction-00.txt").write_text("It is local.\n")
    monkeypatch.setenv("SRCONST_DATA", "data")
    counts = prepare_text("teacher", "out.txt", limit=120, doubt=by_name)
    assert written() == whole[:40]
    assert counts == {"fiction": 60, "instructions": 30, "elife": 30}


def test_a_large_kind_is_read_in_part_and_loses_its_surest(monkeypatch):
    monkeypatch.setitem(teacher_text.KINDS, "elife", 120)
    assert prepare_text("teacher", "out.txt", doubt=by_name)["elife"] == 120
    chosen = by_name(line for line in written() if line.startswith("paper"))
    assert sorted(chosen) == [n for n in range(20, 100) if n % 10 < 5]


def test_a_paragraph_keeps_its_sentences_and_their_spaces(server):
    text = b"it ran.  we left.so did he!\nsee <b>this</b>\n"
    server.publish("text", {"a.tsv 9": text}, "posts", teacher="forum", format="tsv")
    assert prepare_text("teacher", "out.txt")["forum"] == 6
    assert "it ran.  we left.so did he!" in written()


def test_the_bundled_model_is_surer_of_plain_text():
    plain, garbled, _ = DoubtScorer()(["We left. She saw the dog.", "of the uh ran if by so", ""])
    assert 0 <= plain < 0.1 < garbled <= 1


def test_the_command_orders_the_text_by_the_models_doubt():
    prepare_text("teacher", "out.txt", doubt=DoubtScorer())
    expected = written()
    assert main(["text", "teacher", "out.txt"]) == 0 and written() == expected
    prepare_text("teacher", "out.txt")
    assert written() != expected


def test_a_model_without_probabilities_cannot_order_the_text():
    trained("sr_constituency").to_disk("linear")
    with pytest.raises(ModelError, match="linear: this parser gives its brackets no probabilities"):
        prepare_text("teacher", "out.txt", doubt=DoubtScorer("linear"))
    assert not Path("out.txt").exists()
