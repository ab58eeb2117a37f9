"""Sentence boundaries in text that has marks, or has been normalised.

A network finds them fastest for many texts at once. So each text's reader is a generator, which
yields its plain tokens once, and is sent the first token of each sentence.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Generator, Iterable, Sequence
from itertools import compress, pairwise
from typing import Any, TypeVar

import numpy as np

from .boundaries import STOPS, find_starts
from .gaps import Gaps
from .markup import Markup, bare_tokens, find_markup
from .retokenising import NormalText

# A mark kept the tokenizer from cutting the stops and closers off a word: `grew.[1`.
_PIECE = re.compile(rf"(?s).{{1,200}}?(?=[{STOPS}\"'”’)]{{0,5}}$)(?<![{STOPS}\"'”’)])|\.+|.")

T = TypeVar("T")
Tokens = tuple[Sequence[str], Sequence[int], Sequence[int]]  # as `find_starts` takes them
Reader = Generator[Tokens, list[int], T]
# From runs of words and their marks, to the log-odds that each word starts a sentence.
BoundaryOdds = Callable[[Sequence[Sequence[str]], np.ndarray], np.ndarray]


def run_readers(readers: Iterable[Reader[T]], odds: BoundaryOdds | None = None) -> list[T]:
    """What each returns. Without a network's `odds`, the rules alone find the boundaries."""
    results: list[Any] = []
    waiting, gaps = [], Gaps()
    for reader in readers:
        try:
            tokens = next(reader)
            starts = find_starts(*tokens)
            if odds is None:
                reader.send(starts)
            gaps.add(*tokens, starts)
            waiting.append((len(results), reader))
            results.append(None)
        except StopIteration as end:
            results.append(end.value)
    if odds and waiting:
        marks = np.frombuffer(gaps.marks, np.uint8)
        found = gaps.starts(odds(gaps.runs, marks) if gaps.runs else np.zeros(0, np.float32))
        for (number, reader), starts in zip(waiting, found, strict=True):
            try:
                reader.send(starts)
            except StopIteration as end:
                results[number] = end.value
    return results


def sentence_starts(
    words: Sequence[str],
    offsets: Sequence[int],
    given: Sequence[int],
    odds: BoundaryOdds | None = None,
) -> list[int]:
    """The first token of each sentence. White space goes with the sentence before it.

    `words` are all tokens and `offsets` their places in the text. `given` is 1 for a token that
    must start a sentence, 0 where that is open, and anything else for one that must not.
    """
    reader = starts_around(find_markup(words, offsets), words, offsets, given)
    return run_readers([reader], odds)[0] if words else []


def starts_around(
    markup: Markup | None, words: Sequence[str], offsets: Sequence[int], given: Sequence[int]
) -> Reader[list[int]]:
    """As `sentence_starts`. The text is split as if it had no marks, which then take sides."""
    if markup is None:
        return (yield words, offsets, given)
    given = list(given)
    first_word = next((i for i, word in enumerate(words) if not word.isspace()), 0)
    for offset in markup.breaks:
        position = bisect_left(offsets, offset)
        while position < len(words) and words[position].isspace():
            position += 1
        if first_word < position < len(words) and given[position] == 0:
            given[position] = 1
    starts = {0, *(position for position, value in enumerate(given) if value == 1)}
    rows: list[tuple[int, str, int, int]] = []
    done = 0
    for position, text, offset in bare_tokens(words, offsets, markup.marks):
        value = 1 if 1 in given[done:position] else given[position]
        done = position + 1
        for piece in (text,) if text is words[position] else _PIECE.findall(text):
            rows.append((position, piece, offset, value))
            offset, value = offset + len(piece), -1
    if not rows:
        return sorted(starts)
    positions, pieces, places, values = zip(*rows, strict=True)
    openings = [mark.start for mark in markup.marks]
    for found in (yield pieces, places, values):
        if found and values[found] == 0:
            start = positions[found]
            for position in range(start - 1, positions[found - 1], -1):
                if not words[position].isspace():
                    mark = markup.marks[bisect_right(openings, offsets[position]) - 1]
                    if not mark.opens or given[position] != 0:
                        break
                    start = position
            starts.add(start)
    return sorted(starts)


def normal_boundaries(
    normal: NormalText, markup: Markup | None, given: Sequence[int], is_open: bool
) -> Reader[tuple[list[int], list[int]]]:
    """Each sentence's first token, and its first word of the normal text. Unless `is_open`, only
    the given boundaries count.

    A sentence may start inside a token that has changed, as in "now？We". Its first token is then
    the next one.
    """
    words, origins = normal.words, normal.origins
    fixed = [position for position, value in enumerate(given) if value == 1 and position]
    pairs = {0: 0} | {position: bisect_left(origins, position) for position in fixed}
    if not is_open or not words:
        return list(pairs), list(pairs.values())
    values = [given[origin] for origin in origins]
    is_inside = [False, *map(int.__eq__, origins, origins[1:])]
    for number in compress(range(len(words)), is_inside):
        values[number] = 0 if origins[number] in normal.changed else -1
    for number in pairs.values():
        values[number : number + 1] = [1] * (number < len(words))
    found = yield from starts_around(markup, words, normal.offsets, values)
    for number, end in pairwise([*found, len(words)]):
        first = bisect_right(origins, origins[number]) if is_inside[number] else number
        has_word = first == number or any(words[i][0].isalnum() for i in range(first, end))
        if values[number] == 0 and has_word:
            while words[first].isspace():
                first += 1
            if given[origins[first]] == 0:
                pairs.setdefault(origins[first], number)
    return sorted(pairs), sorted(pairs.values())
