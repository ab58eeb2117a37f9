"""Kinds of text, shuffled together so that every first part of the result has their shares."""

from collections.abc import Iterable, Iterator, Sequence
from random import Random


def mix(kinds: Sequence[tuple[float, Iterable[str]]], random: Random) -> Iterator[str]:
    """Each kind is a share of the words, and its paragraphs. One that repeats is given once.

    When a kind runs out, the last kind takes over its share. The text ends with the last kind.
    """
    shares = [share for share, _ in kinds]
    piles = [list(dict.fromkeys(filter(str.split, paragraphs))) for _, paragraphs in kinds]
    for pile in piles:
        random.shuffle(pile)
    owed = [0.0] * len(kinds)  # words
    while piles[-1]:
        kind = max(range(len(kinds)), key=lambda k: (bool(piles[k]), owed[k]))
        paragraph = piles[kind].pop()
        yield paragraph
        words = len(paragraph.split())
        for other, share in enumerate(shares):
            owed[other if piles[other] else -1] += share * words
        owed[kind] -= words
