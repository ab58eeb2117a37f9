import pytest

from spacy_srconst.inference import inputs
from spacy_srconst.inference.inputs import Pause, read_paragraphs


def test_a_short_pause_ends_a_text_only_after_a_sentence():
    lines = ["We met Dr.", Pause.SHORT, "Lee today.", Pause.SHORT, "Hello", Pause.SHORT, Pause.LONG]
    assert list(read_paragraphs(lines)) == [
        None,
        "We met Dr.\nLee today.",
        None,
        None,
        "Hello",
        None,
    ]


@pytest.mark.parametrize("separator", [" ", "\n"])
def test_endless_text_is_cut_between_sentences(monkeypatch, separator):
    monkeypatch.setattr(inputs, "TEXT_SIZE", 100)
    text = separator.join(["We met Dr.", "Lee and left."] * 500)
    pieces = list(read_paragraphs(text.splitlines()))
    assert " ".join(pieces).split() == text.split()
    assert all(len(piece) <= 1000 and piece.rstrip().endswith("left.") for piece in pieces)


@pytest.mark.parametrize("text", ["word " * 2000, "字" * 10_000])
def test_endless_text_without_stops_is_cut_too(monkeypatch, text):
    monkeypatch.setattr(inputs, "TEXT_SIZE", 10)
    monkeypatch.setattr(inputs, "MAX_TEXT_SIZE", 502)
    pieces = list(read_paragraphs([text]))
    assert "".join(pieces) == text
    assert all(len(piece) <= 502 and piece[0] == text[0] for piece in pieces)
