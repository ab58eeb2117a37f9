"""How a model's treebank has its words, where spaCy's tokens for the language are not those."""

from __future__ import annotations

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
from .segmenting import Segmenter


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

    def cuts(self, tokens: Sequence[str], offsets: Sequence[int]) -> list[int]:
        """The offsets inside these tokens at which words start."""
        found = map(self._cuts.__getitem__, tokens)
        return [at + cut for at, cuts in zip(offsets, found, strict=True) if cuts for cut in cuts]

    def joined(self, tokens: list[str], offsets: list[int]) -> list[str]:
        """The words of a sentence that has a token for each character. Any other stays as it is."""
        if not self.segmenter or any(len(token) > 1 for token in tokens):
            return tokens
        return self.segmenter.segment(join_tokens(tokens, [at - offsets[0] for at in offsets]))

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
