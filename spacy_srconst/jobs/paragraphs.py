"""The text of a labelled shard as it was written, and where each tree's words lie in it.

It is a file of its own, so that reading it does not cost the reading of the vectors.
"""

import json
import zlib
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..storage.container import Container
from ..trees import Tree
from .shard_reading import opening_beside, read_shard_trees
from .shards import paragraphs_path

KIND, VERSION = "table of paragraphs", 1

Offsets = list[tuple[int, int]]


class Sentence(NamedTuple):
    """`offsets` has the start and end of each of the tree's words, in characters of the paragraph.

    A tree may spell a word otherwise than the text does: it reads "-LRB-" as a bracket.
    """

    tree: Tree
    offsets: Offsets


class Paragraph(NamedTuple):
    """One line of the input. All of `text` that lies in no word is white space or markup."""

    text: str
    sentences: list[Sentence]


def pack_paragraphs(
    paragraphs: Sequence[tuple[str, Sequence[Offsets]]], link: dict[str, Any]
) -> bytes:
    """Each paragraph is its text, and the offsets of each of its sentences."""
    sentences = [offsets for _, each in paragraphs for offsets in each]
    texts = json.dumps([text for text, _ in paragraphs]).encode()
    arrays: dict[str, np.ndarray] = {
        "texts": np.frombuffer(zlib.compress(texts), np.uint8),
        "n_sentences": np.array([len(each) for _, each in paragraphs], np.uint32),
        "n_words": np.array([len(offsets) for offsets in sentences], np.uint32),
        "offsets": np.array([pair for offsets in sentences for pair in offsets], np.uint32),
    }
    return Container(KIND, VERSION, link, arrays).to_bytes()


def count_labelled_words(shard: Path) -> int:
    with opening_beside(shard, paragraphs_path(shard), KIND, VERSION) as container:
        return len(container.arrays["offsets"])


def read_sentence_spans(shard: Path) -> list[tuple[str, Offsets]]:
    """Each paragraph's text, and the start and end of each of its sentences. It reads no trees."""
    with opening_beside(shard, paragraphs_path(shard), KIND, VERSION) as container:
        arrays = container.arrays
        texts = json.loads(zlib.decompress(arrays["texts"].tobytes()))
        offsets, ends = arrays["offsets"].reshape(-1, 2), np.cumsum(arrays["n_words"], dtype=int)
        starts = offsets[ends - arrays["n_words"], 0].tolist()
        spans = zip(starts, offsets[ends - 1, 1].tolist(), strict=True)
        counts = arrays["n_sentences"].tolist()
        return [(text, list(islice(spans, n))) for text, n in zip(texts, counts, strict=True)]


def read_paragraphs(shard: str | Path) -> list[Paragraph]:
    """Every line of a shard from `parse-corpus --vectors`, in order. A blank one has no sentences.

    The sentences, taken in turn, are the shard's trees, and go with `read_top_layers`.
    """
    shard = Path(shard)
    trees = list(read_shard_trees(shard))
    with opening_beside(shard, paragraphs_path(shard), KIND, VERSION) as container:
        arrays = container.arrays
        texts = json.loads(zlib.decompress(arrays["texts"].tobytes()))
        n_sentences, n_words = arrays["n_sentences"].tolist(), arrays["n_words"].tolist()
        fits = sum(n_sentences) == len(trees) and sum(n_words) == len(arrays["offsets"])
        if not fits or n_words != [len(tree.leaves()) for tree in trees]:
            raise ValueError("its words do not fit the trees")
        offsets = ((start, end) for start, end in arrays["offsets"].tolist())
        sentences = map(Sentence, trees, (list(islice(offsets, n)) for n in n_words))
        return [
            Paragraph(text, list(islice(sentences, n)))
            for text, n in zip(texts, n_sentences, strict=True)
        ]
