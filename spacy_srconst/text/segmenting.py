"""Finding words in text without spaces, by tagging each character with its place in its word."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import partial

from ..engine.features.feature_space import load_features
from ..engine.features.sets import FeatureSet
from ..parsers.tagger.model import Tagger
from ..parsers.tagger.training import TaggedSentence, TaggerSettings, train_tagger
from . import cohesion

_FIRST, _INNER, _LAST, _ALONE = _PLACES = ("B", "M", "E", "S")
# A treebank has too little Latin script and too few numbers to teach that they hold together.
_UNIT = re.compile(r"[0-9０-９]+(?:[.,．][0-9０-９]+)*|[A-Za-zÀ-ɏＡ-Ｚａ-ｚ]+|\S")
# The vowel and tone signs of Thai, Khmer and others are part of a word, but no letters to Python.
_SIGNS = "".join(c for c in map(chr, range(0x300, 0x3100)) if unicodedata.category(c)[0] == "M")
_CHUNK = re.compile(rf"(?:[\w{_SIGNS}]|(?<=\d)[.,．](?=\d))+|(?P<mark>\S)(?P=mark)*")
_TEMPLATES = (
    "bias", "s0.t", "s0.t + s1.t", "s1.n", "s0.n", "q0.n", "q1.n", "q2.n",
    "s1.n + s0.n", "s0.n + q0.n", "q0.n + q1.n", "q1.n + q2.n", "s0.n + q1.n",
    "s0.t + q0.n", "s0.t + s0.n", "s0.t + s0.n + q0.n", "s0.t + q0.n + q1.n",
    "s0.t + q0.tags + q1.tags", "s0.shape:1 + q0.shape:1 + q1.shape:1",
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
        if chunks := [chunk for line in text for chunk in _chunks(line)]:
            sets.append(FeatureSet(cohesion.TEMPLATES, load=partial(cohesion.cohesion, chunks)))
        return Segmenter(train_tagger(tagged, load_features(sets), _SETTINGS, _PLACES))

    @staticmethod
    def from_bytes(data: bytes) -> Segmenter:
        return Segmenter(Tagger.from_bytes(data, source="The segmenter"))

    def segment(self, text: str) -> list[str]:
        """The words. White space always ends one, and so does punctuation outside a number."""
        chunks = _chunks(text)
        words: list[str] = []
        for units, places in zip(chunks, self.tagger.tag(chunks), strict=True):
            start = 0
            for end, place in enumerate(places, 1):
                if place in (_LAST, _ALONE) or end == len(units) or places[end] in (_FIRST, _ALONE):
                    words.append("".join(units[start:end]))
                    start = end
        return words


def _chunks(text: str) -> list[list[str]]:
    return [_UNIT.findall(chunk[0]) for chunk in _CHUNK.finditer(text)]
