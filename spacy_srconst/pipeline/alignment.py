"""Moving a tree from one tokenisation of a text to another."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate

from ..trees.parse import NO_HEAD, Parse


def word_ends(words: Iterable[str]) -> list[int]:
    """Where each word ends in the text without its white space, which tokenisers disagree on."""
    return list(accumulate(sum(map(len, word.split())) for word in words))


def regroup(parse: Parse, old_ends: Sequence[int], new_ends: Sequence[int]) -> Parse:
    """The tree over other tokens of the same text. Both tokenisations are given by `word_ends`.

    Every phrase keeps exactly its characters: one that would start or end inside a new token is
    left out. The parts of a split word share its tag. Joined words take the tag of the highest
    head among them, or else of the last.
    """
    boundaries = {end: position for position, end in enumerate([0, *new_ends])}
    old_starts = [0, *old_ends]
    tags = [parse.tags[bisect_left(old_ends, end)] for end in new_ends]
    headed = set()
    labels: list[str] = []
    spans: list[int] = []
    for label, start, end, head in parse.phrases():
        if head != NO_HEAD:
            tag = parse.tags[head]
            head = min(bisect_right(new_ends, old_ends[head] - 1), len(new_ends) - 1)
            if head not in headed:
                headed.add(head)
                tags[head] = tag
        first, last = boundaries.get(old_starts[start]), boundaries.get(old_starts[end])
        if first is not None and last is not None and first < last:
            labels.append(label)
            spans += (first, last, head)
    return Parse(tags, labels, spans, parse.score)


def concatenate(parses: Iterable[Parse]) -> Parse:
    """Several sentences' trees side by side under one root."""
    tags: list[str] = []
    labels: list[str] = []
    spans: list[int] = []
    for parse in parses:
        spans += [number if number == NO_HEAD else number + len(tags) for number in parse.spans]
        labels += parse.labels
        tags += parse.tags
    return Parse(tags, labels, spans)


def crop(parse: Parse, first: int, last: int) -> Parse:
    """The phrases that lie wholly within the words `first` to `last`, which is not included."""
    labels: list[str] = []
    spans: list[int] = []
    for label, start, end, head in parse.phrases():
        if first <= start and end <= last:
            labels.append(label)
            spans += (start - first, end - first, head if head == NO_HEAD else head - first)
    return Parse(parse.tags[first:last], labels, spans, parse.score)
