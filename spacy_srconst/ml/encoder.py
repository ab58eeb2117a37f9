"""A pretrained encoder that training leaves as it is. It is saved by its name, not its weights."""

import hashlib
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.vocab import Vocab

from . import loading
from .layers import standardise
from .transformer import MAX_PIECES, Forward, Transformer, fingerprint, pool


class FrozenEncoder:
    """Docs to a vector for each token: the mean of these layers, each standardised.

    `name` is a spaCy pipeline or a Hugging Face model, and is loaded on first use. Without `layers`
    they are those at a half, three quarters and the whole of its depth. `spaces` is for a Hugging
    Face model: whether it reads the pieces that are only a space.
    """

    def __init__(self, name: str, layers: Sequence[int] | None = None, spaces: bool = True) -> None:
        self.name, self._layers, self._spaces = name, layers, spaces
        self._forwards: dict[bool, Forward] = {}

    def __reduce__(self) -> tuple[Callable[..., "FrozenEncoder"], tuple[Any, ...]]:
        return FrozenEncoder, (self.name, self._layers, self._spaces)

    @cached_property
    def _source(self) -> Any:
        """A Transformer, or else spaCy's own `tok2vec` component."""
        if not loading.is_pipeline(self.name):
            return loading.from_hugging_face(self.name, self._spaces)
        [(_, component)] = loading.load_encoding_pipeline(self.name).components
        return loading.from_component(component) if loading.torch_module(component) else component

    @cached_property
    def layers(self) -> list[int]:
        if not isinstance(self._source, Transformer):
            return []
        depth = self._source.depth
        if self._layers is None:
            return sorted({-(-depth * quarters // 4) for quarters in (2, 3, 4)})
        return [layer + depth + 1 if -depth <= layer < 0 else layer for layer in self._layers]

    @cached_property
    def identity(self) -> str:
        """All that decides the vectors."""
        if isinstance(self._source, Transformer):
            spacing = "" if self._spaces else " unspaced"
            return transformer_identity(self._source.module, self.layers) + spacing
        return hashlib.sha256(self._source.model.to_bytes()).hexdigest()[:16]

    def __call__(self, docs: Sequence[Doc], int8: bool = False) -> list[np.ndarray]:
        source = self._source
        if not isinstance(source, Transformer):
            # It reads attributes and static vectors from its own vocab.
            own = [
                Doc(source.vocab, [t.text for t in doc], [bool(t.whitespace_) for t in doc])
                for doc in docs
            ]
            found = map(source.model.ops.to_numpy, source.predict(own))
            return [rows.reshape(len(doc), -1) for doc, rows in zip(docs, found, strict=True)]
        if int8 not in self._forwards:
            self._forwards[int8] = source.forward_function(self.layers, int8)
        encoded = source.encode(docs, self._forwards[int8])
        return [standardise(layers)[0].mean(axis=0) for layers in encoded]

    def word_vectors(self, words: Sequence[str]) -> np.ndarray:
        """Each word's embedding, as it is before any layer has read its neighbours."""
        source = self._source
        if not isinstance(source, Transformer):
            return np.concatenate(self([Doc(source.vocab, [word]) for word in words]))
        # After another word, so that each is cut as in the middle of a sentence.
        _, *pieces = source.split(Doc(Vocab(), ["a", *words]))
        pieces = [each[:MAX_PIECES] for each in pieces]
        rows = standardise(source.embeddings()[[piece for each in pieces for piece in each]])[0]
        return pool(rows, list(map(len, pieces)))


def transformer_identity(module: Any, layers: Sequence[int]) -> str:
    return f"{fingerprint(module)} {list(layers)}"
