"""Finding words in text without spaces, by tagging each character with its place in its word."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import accumulate, chain

from ..engine.features.feature_space import load_features
from ..engine.features.sets import FeatureSet, WordTable
from ..parsers.tagger.model import Tagger
from ..parsers.tagger.training import TaggedSentence, TaggerSettings, train_tagger
from . import cohesion
from .addresses import around_addresses

_FIRST, _INNER, _LAST, _ALONE = _PLACES = ("B", "M", "E", "S")
# A treebank has too little Latin script and too few numbers to teach that they hold together.
_UNIT = re.compile(r"[0-9０-９]+(?:[.,．][0-9０-９]+)*|[A-Za-zÀ-ɏＡ-Ｚａ-ｚ]+|\S")
# The vowel and tone signs of Thai, Khmer and others are part of a word, but no letters to Python.
_SIGNS = "".join(c for c in map(chr, range(0x300, 0x3100)) if unicodedata.category(c)[0] == "M")
_CHUNK = re.compile(rf"(?:[\w{_SIGNS}]|(?<=\d)[.,．](?=\d))+|(?P<mark>\S)(?P=mark)*")
_TEMPLATES = (
    "bias", "s0.t", "s0.t + s1.t", "s1.n", "s0.n", "q0.n", "q1.n", "q2.n",
    "s1.n + s0.n", "s0.n + q0.n", "q0.n + q1.n", "q1.n + q2.n", "s0.n + q1.n",
    "s1.n + s0.n + q0.n", "s0.n + q0.n + q1.n", "q0.n + q1.n + q2.n",
    "s0.t + q0.n", "s0.t + s0.n", "s0.t + s0.n + q0.n", "s0.t + q0.n + q1.n",
    "s0.t + q0.tags + q1.tags", "s0.shape:1 + q0.shape:1 + q1.shape:1",
)  # fmt: skip
# Japanese words mostly start where the script changes, but `shape` has one kind for all three.
_KANA = {
    character: script
    for script in ("HIRAGANA", "KATAKANA")  # the mark of a long vowel is named for both
    for character in map(chr, (*range(0x3040, 0x3100), *range(0xFF66, 0xFFA0)))
    if script in unicodedata.name(character, "")
}
_KANA_TEMPLATES = (
    *(
        " + ".join(f"{at}.kana + {at}.shape:1" for at in places.split())
        for places in ("q0", "s0 q0", "q0 q1", "s1 s0 q0", "s0 q0 q1", "q0 q1 q2")
    ),
    "s0.t + s0.kana + q0.kana + q1.kana", "s0.t + s0.kana + q0.n + q1.kana",
    "s0.kana + q0.n", "q0.n + q1.kana", "s0.n + q0.kana", "q0.kana + q1.n",
    "s0.kana + q0.n + q1.kana", "q0.kana + q1.n + q2.kana", "q0.kana + q1.n + q2.n",
    "s0.kana + q0.n + q1.n", "s0.n + q0.n + q1.kana",
)  # fmt: skip
_SETTINGS = TaggerSettings(epochs=10, training_margin=20, word_dropout=0.25)


class Segmenter:
    def __init__(self, tagger: Tagger) -> None:
        self.tagger = tagger

    @staticmethod
    def train(sentences: Sequence[Sequence[str]], text: Iterable[str] = ()) -> Segmenter:
        """`text` is unlabelled, and helps with the words that the sentences lack."""
        tagged = []
        for words in sentences:
            units, places = [], []
            for parts in filter(None, map(_UNIT.findall, words)):
                units += parts
                inner = [_INNER] * (len(parts) - 2)
                places += [_FIRST, *inner, _LAST] if len(parts) > 1 else [_ALONE]
            if units:
                tagged.append(TaggedSentence(units, places))
        sets = [FeatureSet(_TEMPLATES)]
        if any(unit in _KANA for units, _ in tagged for unit in units):
            sets.append(FeatureSet(_KANA_TEMPLATES, load=lambda: {"kana": WordTable(_KANA)}))
        if chunks := [chunk for line in text for chunk in _chunks(line)]:
            sets.append(FeatureSet(cohesion.TEMPLATES, load=partial(cohesion.cohesion, chunks)))
        return Segmenter(train_tagger(tagged, load_features(sets), _SETTINGS, _PLACES))

    @staticmethod
    def from_bytes(data: bytes) -> Segmenter:
        return Segmenter(Tagger.from_bytes(data, source="The segmenter"))

    def segment(self, text: str) -> list[str]:
        """The words. White space always ends one, and so does punctuation outside a number or an
        address."""
        runs = [chunks for line in text.splitlines() if (chunks := _chunks(line))]
        # The tagger sees across punctuation and spaces, since it learned from whole sentences.
        sequences = [[*chain.from_iterable(chunks)] for chunks in runs]
        words: list[str] = []
        for chunks, units, places in zip(runs, sequences, self.tagger.tag(sequences), strict=True):
            start, ends = 0, {*accumulate(map(len, chunks))}
            for end, place in enumerate(places, 1):
                if place in (_LAST, _ALONE) or end in ends or places[end] in (_FIRST, _ALONE):
                    words.append("".join(units[start:end]))
                    start = end
        return words


def _chunks(text: str) -> list[list[str]]:
    chunks: list[list[str]] = []
    for number, part in enumerate(around_addresses(text)):
        chunks += [[part]] if number % 2 else [_UNIT.findall(m[0]) for m in _CHUNK.finditer(part)]
    return chunks
