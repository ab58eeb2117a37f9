"""Bracket scores (PARSEVAL), counted as EVALB counts them, in time linear in the sentence."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, zip_longest
from typing import NamedTuple, TypeVar

from ..errors import InputError
from ..trees import Parse, Tree
from .parameters import STANDARD, Parameters

Bracket = tuple[str, int, int]  # label, first word, the word after the last
Item = TypeVar("Item")

MEASURES = {  # the name that people read for each figure
    "f1": "F1",
    "precision": "precision",
    "recall": "recall",
    "exact": "exact match",
    "tag_accuracy": "tag accuracy",
    "uas": "UAS",
    "las": "LAS",
}


class Counts(NamedTuple):
    """What is counted in one sentence, or the sum over many."""

    matched: int = 0
    gold: int = 0
    test: int = 0
    crossing: int = 0
    words: int = 0
    correct_tags: int = 0

    @property
    def precision(self) -> float:
        return per_cent(self.matched, self.test)

    @property
    def recall(self) -> float:
        return per_cent(self.matched, self.gold)

    @property
    def f1(self) -> float:
        precision, recall = self.precision, self.recall
        return 2 * precision * recall / (precision + recall) if self.matched else 0.0

    @property
    def tag_accuracy(self) -> float:
        return per_cent(self.correct_tags, self.words)


class Scores:
    """Figures in per cent. `sentences` has each sentence's counts, for significance tests."""

    def __init__(self, sentences: Iterable[Counts]) -> None:
        self.sentences = list(sentences)
        self.total = Counts(*map(sum, zip(*self.sentences, strict=True)))
        self.precision = self.total.precision
        self.recall = self.total.recall
        self.f1 = self.total.f1
        self.tag_accuracy = self.total.tag_accuracy

    @cached_property
    def exact(self) -> float:
        """The share of sentences whose brackets are all right."""
        right = sum(counts.matched == counts.gold == counts.test for counts in self.sentences)
        return per_cent(right, len(self.sentences))

    def to_dict(self) -> dict[str, float]:
        names = ("precision", "recall", "f1", "exact", "tag_accuracy")
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        figures = ", ".join(f"{name}={value:.2f}" for name, value in self.to_dict().items())
        return f"Scores({figures})"


def score_parses(
    gold: Iterable[Parse], test: Iterable[Parse], parameters: Parameters = STANDARD
) -> Scores:
    """Score parses of the same words. Gold tags decide what is punctuation: none is skipped."""
    sentences = []
    for number, (expected, found) in enumerate(in_pairs(gold, test), 1):
        if len(expected.tags) != len(found.tags):
            raise InputError(
                f"sentence {number} has {len(expected.tags)} words in the gold tree and "
                f"{len(found.tags)} in the parsed one; parse the gold trees' own words"
            )
        kept = kept_words(expected, parameters)
        sentences.append(count(expected, kept, found, kept, parameters))
    return Scores(sentences)


def score_trees(
    gold: Iterable[Tree], test: Iterable[Tree], parameters: Parameters = STANDARD
) -> Scores:
    """`score_parses` for trees."""
    return score_parses(map(_with_root, gold), map(_with_root, test), parameters)


def count(
    gold: Parse,
    gold_kept: Sequence[bool],
    test: Parse,
    test_kept: Sequence[bool],
    parameters: Parameters,
) -> Counts:
    """Compare two parses over the words that each keeps, which must be equally many."""
    gold_brackets = scored_brackets(gold, gold_kept, parameters)
    test_brackets = scored_brackets(test, test_kept, parameters)
    gold_tags = [tag for tag, keep in zip(gold.tags, gold_kept, strict=True) if keep]
    test_tags = [tag for tag, keep in zip(test.tags, test_kept, strict=True) if keep]
    equal = parameters.equal_labels
    matched = len(match_brackets(gold_brackets, test_brackets, parameters))
    all_right = matched == len(test_brackets)
    return Counts(
        matched=matched,
        gold=len(gold_brackets),
        test=len(test_brackets),
        crossing=0 if all_right else _count_crossing(gold_brackets, test_brackets, len(gold_tags)),
        words=len(gold_tags),
        correct_tags=sum(
            expected == found or found in equal.get(expected, ())
            for expected, found in zip(gold_tags, test_tags, strict=True)
        ),
    )


def kept_words(parse: Parse, parameters: Parameters = STANDARD) -> list[bool]:
    """For each word, whether it is scored: punctuation and traces are not."""
    deleted = parameters.deleted
    return [tag not in deleted for tag in parse.tags]


def scored_brackets(
    parse: Parse, kept: Sequence[bool], parameters: Parameters = STANDARD
) -> list[Bracket]:
    """The brackets that count, in pre-order, with positions among the kept words."""
    return list(numbered_brackets(parse, kept, parameters).values())


def numbered_brackets(
    parse: Parse, kept: Sequence[bool], parameters: Parameters = STANDARD
) -> dict[int, Bracket]:
    """`scored_brackets`, each under its number among all phrases of the parse."""
    position = list(accumulate(kept, initial=0))
    deleted = parameters.deleted.union(
        *(
            others
            for label, others in parameters.equal_labels.items()
            if label in parameters.deleted
        )
    )
    return {
        number: (bare, position[start], position[end])
        for number, (label, start, end, _) in enumerate(parse.phrases())
        if position[start] != position[end] and (bare := _bare_label(label)) not in deleted
    }


def match_brackets(
    gold: list[Bracket], test: list[Bracket], parameters: Parameters
) -> dict[int, int]:
    """Places in `gold` to places in `test`. Each in turn takes the first free one like it."""
    if not parameters.labeled:
        gold, test = ([("", start, end) for _, start, end in side] for side in (gold, test))
    free: dict[Bracket, list[int]] = {}  # places in `test`, the first one last
    for place in range(len(test) - 1, -1, -1):
        free.setdefault(test[place], []).append(place)
    matched = {}
    for place, bracket in enumerate(gold):
        places = free.get(bracket)
        for label in parameters.equal_labels.get(bracket[0], ()):
            others = free.get((label, bracket[1], bracket[2]))
            if others and (not places or others[-1] < places[-1]):
                places = others
        if places:
            matched[place] = places.pop()
    return matched


def in_pairs(gold: Iterable[Item], test: Iterable[Item]) -> Iterator[tuple[Item, Item]]:
    for number, (expected, found) in enumerate(zip_longest(gold, test)):
        if expected is None or found is None:
            short, long = ("gold", "parsed") if expected is None else ("parsed", "gold")
            raise InputError(
                f"the {short} trees end after {number}, but there are more {long} ones; "
                "both sides must have the same sentences in the same order"
            )
        yield expected, found


def per_cent(part: int, whole: int) -> float:
    return 100.0 * part / whole if whole else 0.0


def _with_root(tree: Tree) -> Parse:
    """The root is a bracket like any other: it is the parameters that leave TOP out."""
    if tree.is_leaf:
        return Parse([tree.label], [], [])
    tags, labels, spans, _ = tree.to_parse()
    return Parse(tags, [tree.label, *labels], [0, len(tags), 0, *spans])


@lru_cache(maxsize=4096)
def _bare_label(label: str) -> str:
    return label.partition("-")[0].partition("=")[0]


def _count_crossing(gold: list[Bracket], test: list[Bracket], length: int) -> int:
    """How many test brackets overlap a gold one, with neither inside the other.

    Gold brackets nest, so it is enough to look at the innermost one around each end.
    """
    around: list[Bracket] = []  # for each gap between words
    stack = [("", -1, length + 1)]
    upcoming = gold[::-1]
    for gap in range(length + 1):
        while stack[-1][2] <= gap:
            stack.pop()
        around.append(stack[-1])
        while upcoming and upcoming[-1][1] == gap:
            stack.append(upcoming.pop())
    return sum(around[start][2] < end or around[end][1] > start for _, start, end in test)
