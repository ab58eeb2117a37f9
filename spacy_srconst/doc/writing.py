"""The tags and sentence boundaries that go back on a Doc."""

from collections.abc import Mapping, Sequence
from typing import Any

from spacy.attrs import POS, SENT_START, TAG
from spacy.parts_of_speech import IDS
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..text.universal_tags import BY_TAG, BY_WORD
from .sentences import DocSentences
from .tokens import fill_tags

SPACE_TAG = "_SP"

_ATTRIBUTES: list[Any] = [int(TAG), int(POS), int(SENT_START)]  # spaCy reads plain numbers faster
_NOT_A_START = 2**64 - 1  # -1, in spaCy's unsigned arrays
_BY_WORD: dict[str, dict[str, int]] = {}
for (_tag, _word), _name in BY_WORD.items():
    _spellings = _word, _word.capitalize(), _word.upper()
    _BY_WORD.setdefault(_tag, {}).update(dict.fromkeys(_spellings, int(IDS[_name])))


class TagTable(dict[str, tuple[int, int, dict[str, int] | None]]):
    """As `fill_tags` takes it. A tag is added to the vocab when it is first looked up.

    `universal` is as `universal_tags` gives it.
    """

    def __init__(self, vocab: Vocab, universal: Mapping[str, str] | None = None) -> None:
        self.vocab, self._universal = vocab, universal or {}

    def __missing__(self, tag: str) -> tuple[int, int, dict[str, int] | None]:
        name = "SPACE" if tag == SPACE_TAG else self._universal.get(tag, "")
        by_word = _BY_WORD.get(tag) if self._universal is BY_TAG else None
        row = self[tag] = self.vocab.strings.add(tag), int(IDS[name]), by_word
        return row


def annotate(
    doc: Doc,
    reading: DocSentences,
    table: TagTable,
    starts: Sequence[int] | None = None,
    *,
    tags: bool = True,
    overwrite: bool = False,
    universal: bool = False,
) -> None:
    """Only empty tags are filled unless `overwrite`, and only empty universal ones in any case."""
    attributes = _ATTRIBUTES[:2] if starts is None else _ATTRIBUTES
    columns: Any = doc.to_array(attributes)
    if tags or universal:
        how, n_words = (table, overwrite, tags, universal), 0
        for sentence in reading.sentences:
            fill_tags(columns, sentence.positions, sentence.words, sentence.parses[0][0], *how)
            n_words += len(sentence.words)
        if n_words < len(columns):
            spaces = _wordless(reading, len(columns))
            fill_tags(columns, spaces, [" "] * len(spaces), [SPACE_TAG] * len(spaces), *how)
    if starts is not None:
        columns[:, 2] = _NOT_A_START
        for start in starts:
            columns[start, 2] = 1
    doc.from_array(attributes, columns)


def _wordless(reading: DocSentences, size: int) -> list[int]:
    found: list[int] = []
    done = 0
    for sentence in reading.sentences:
        first, last = sentence.positions[0], sentence.positions[-1]
        found += range(done, first)
        if last - first >= len(sentence.positions):
            found += {*range(first, last)}.difference(sentence.positions)
        done = last + 1
    return [*found, *range(done, size)]


def write_starts(doc: Doc, starts: list[int]) -> None:
    annotate(doc, DocSentences([], None, False), TagTable(doc.vocab), starts, tags=False)
