"""The order in which paragraphs are labelled, for a run that may stop anywhere."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

# The most doubtful of all are often garbled, and a teacher's trees for them are no better.
_SUSPECT_RANK, _MIDDLE_RANK = 0.97, 0.5


class Scored(NamedTuple):
    text: str
    words: int
    source: int
    doubt: float


def unsure_first(paragraphs: Sequence[Scored], max_words: int | None, random: Random) -> list[str]:
    """Without the surest beyond `max_words`, and shuffled so that the unsure tend to come first.

    A strict order would leave nothing but oddities at the start.
    """
    ranked = sorted(_ranks(paragraphs, random), key=lambda pair: -pair[0])
    drawn, words = [], 0
    for rank, paragraph in ranked:
        if max_words is not None and words >= max_words:
            break
        words += paragraph.words
        weight = (_MIDDLE_RANK if rank > _SUSPECT_RANK else rank) ** 2
        # Sorting by these waiting times draws without replacement, in proportion to the weights.
        drawn.append((random.expovariate(weight), paragraph.text))
    return [text for _, text in sorted(drawn)]


def _ranks(paragraphs: Sequence[Scored], random: Random) -> Iterator[tuple[float, Scored]]:
    """From 0 to 1 among a paragraph's peers, so that no length and no source crowds out another."""
    peers = defaultdict(list)
    for paragraph in paragraphs:
        peers[paragraph.source, (paragraph.words**2).bit_length()].append(paragraph)
    for group in peers.values():
        group.sort(key=lambda paragraph: (paragraph.doubt, random.random()))
        yield from (((place + 0.5) / len(group), each) for place, each in enumerate(group))


def mix(kinds: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, str]]:
    """Each paragraph with its kind. Every first part has the same share of each kind's words."""
    spread = (_spread(kind, paragraphs) for kind, paragraphs in kinds.items())
    return ((kind, text) for _, kind, text in heapq.merge(*spread))


def _spread(kind: str, paragraphs: Sequence[str]) -> Iterator[tuple[float, str, str]]:
    sizes = [len(text.split()) for text in paragraphs]
    total, before = sum(sizes), 0
    for text, size in zip(paragraphs, sizes, strict=True):
        yield before / total, kind, text
        before += size
