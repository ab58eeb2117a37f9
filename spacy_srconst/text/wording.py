"""How a model's treebank has its words, where spaCy's tokens for the language are not those."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import asdict
from itertools import chain

from ..iteration import Memo
from ..parsers.constituency.paths import distinct
from ..parsers.student.model import WORDING
from ..parsers.tagger import model as tagger
from ..storage.container import Container, checking
from ..trees import Parse
from ..trees.alignment import regroup
from .clitics import Clitics
from .multiwords import Tokenize, typed_pieces
from .prescan import join_tokens
from .retokenising import Word, cut_tokens
from .segmenting import Segmenter

_HYPHENATED = re.compile(r"\w+(-\w+)*")


class Wording:
    """A `segmenter` finds words in a script without spaces, and `clitics` cut spaCy's tokens. A
    model that `has_units` learned a treebank's multiword units in the pieces that users type."""

    def __init__(
        self,
        segmenter: Segmenter | None = None,
        clitics: Clitics | None = None,
        has_units: bool = False,
    ) -> None:
        self.segmenter, self.clitics, self.has_units = segmenter, clitics, has_units
        self._cuts = Memo(clitics.cuts if clitics else lambda _: ())
        self._has_hyphens = bool(clitics and any(each[0] == "-" for each in clitics.suffixes))

    def cuts(self, tokens: Sequence[str], offsets: Sequence[int]) -> list[int]:
        """The offsets inside these tokens at which words start."""
        found = map(self._cuts.__getitem__, tokens)
        return [at + cut for at, cuts in zip(offsets, found, strict=True) if cuts for cut in cuts]

    def joins(self, tokens: Sequence[str], offsets: Sequence[int]) -> list[int]:
        """The offsets of the tokens that make a clitic with a hyphen, as "toi" in "tais|-|toi"."""
        if not (self._has_hyphens and "-" in tokens):
            return []
        hyphens = {at for token, at in zip(tokens, offsets, strict=True) if token == "-"}
        words = (found for found in _HYPHENATED.finditer(_text(tokens, offsets)) if found[1])
        cuts = (offsets[0] + word.start() + cut for word in words for cut in self._cuts[word[0]])
        return [at + 1 for at in cuts if at in hyphens]

    def recut(self, tokens: Sequence[str], offsets: Sequence[int]) -> list[Word] | None:
        """The words that `cuts` and `joins` make of these tokens, if they change any."""
        if not self.clitics:
            return None
        cuts, joins = self.cuts(tokens, offsets), set(self.joins(tokens, offsets))
        return cut_tokens(tokens, offsets, cuts, joins) if cuts or joins else None

    def words(self, tokens: list[str], offsets: list[int]) -> list[str]:
        """What the model reads where a sentence's tokens have to stay. A segmenter finds words
        only if there is a token for each character."""
        if words := self.recut(tokens, offsets):
            return [word for word, _ in words]
        return tokens if any(len(token) > 1 for token in tokens) else self.segment(tokens, offsets)

    def segment(self, tokens: list[str], offsets: list[int]) -> list[str]:
        """The words that the segmenter finds in the tokens' text, if there is a segmenter."""
        return self.segmenter.segment(_text(tokens, offsets)) if self.segmenter else tokens

    def to_container(self) -> Container:
        meta = {"clitics": self.clitics and asdict(self.clitics), "has_units": self.has_units}
        container = Container(*WORDING, meta)
        if self.segmenter:
            container.add("segmenter", self.segmenter.tagger.to_container())
        return container

    @staticmethod
    def from_container(container: Container) -> Wording:
        meta, segmenter = container.meta, None
        with checking("The model's way of finding words"):
            if "segmenter" in meta:
                part = container.part("segmenter", tagger.KIND, tagger.VERSION)
                segmenter = Segmenter(tagger.Tagger.from_container(part))
            clitics = meta["clitics"] and Clitics(**meta["clitics"])
            return Wording(segmenter, clitics, bool(meta["has_units"]))


def _text(tokens: Sequence[str], offsets: Sequence[int]) -> str:
    return join_tokens(tokens, [at - offsets[0] for at in offsets])


class Units:
    """Sentences of a treebank's own words, such as "à_partir_de", for a model that `has_units`."""

    def __init__(self, tokenize: Tokenize) -> None:
        self._pieces = Memo(lambda word: [word] if word.isalnum() else typed_pieces(word, tokenize))

    def split(self, words: list[str]) -> list[str]:
        return [*chain.from_iterable(map(self._pieces.__getitem__, words))]

    def rejoin(self, parses: list[Parse], words: list[str], pieces: list[str]) -> list[Parse]:
        """The trees of the pieces, over the words."""
        if len(pieces) == len(words):
            return parses
        joined = ["".join(self._pieces[word]) for word in words]
        return distinct([regroup(parse, pieces, joined) for parse in parses], len(parses))
