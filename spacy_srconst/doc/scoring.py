"""Bracket scores for Examples, whose two sides may differ in tokens and in sentences."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from spacy.training import Example

from ..errors import InputError
from ..evaluation.brackets import score_parses
from ..trees.alignment import concatenate, regroup, word_ends
from ..trees.parse import Parse
from . import storage
from .gold import gold_parses, has_gold_trees

Sentences = Sequence[tuple[Sequence[str], Parse]]

_FIGURES = {
    "const_p": "precision",
    "const_r": "recall",
    "const_f": "f1",
    "const_exact": "exact",
    "const_tag_acc": "tag_accuracy",
}


def score_examples(examples: Iterable[Example]) -> dict[str, float | None]:
    """The scores as fractions. As elsewhere in spaCy, they are None where there is no gold."""
    pairs: list[tuple[Parse, Parse]] = []
    examples = [example for example in examples if has_gold_trees(example.reference)]
    for example in examples:
        records = storage.load(example.predicted) or []
        test = [(record.words, record.parses[0]) for record in records]
        pairs += comparable(gold_parses(example.reference), test)
    if not pairs:
        return dict.fromkeys(_FIGURES)
    scores = score_parses([gold for gold, _ in pairs], [test for _, test in pairs])
    return {name: getattr(scores, key) / 100 for name, key in _FIGURES.items()}


def comparable(gold: Sentences, test: Sentences) -> Iterator[tuple[Parse, Parse]]:
    """Two analyses of one text, as pairs of trees over the same tokens.

    Sentences are joined up to the next break that both sides share, and words are cut wherever
    either side cuts them. No phrase is lost, so scoring the pairs compares character spans.
    """
    if [list(words) for words, _ in gold] == [list(words) for words, _ in test]:
        yield from ((one[1], other[1]) for one, other in zip(gold, test, strict=True))
        return
    breaks = [list(accumulate(word_ends(words)[-1] for words, _ in side)) for side in (gold, test)]
    if breaks[0][-1:] != breaks[1][-1:]:
        start = " ".join(gold[0][0][:10])
        raise InputError(f"the example {start!r} is not parsed, or its gold tree has other text")
    shared = set(breaks[0]) & set(breaks[1])
    passages = _passages(gold, breaks[0], shared), _passages(test, breaks[1], shared)
    for (gold_words, gold_parse), (test_words, test_parse) in zip(*passages, strict=True):
        text = "".join("".join(gold_words).split())
        cuts = sorted({0, *word_ends(gold_words), *word_ends(test_words)})
        pieces = [text[start:end] for start, end in pairwise(cuts)]
        yield regroup(gold_parse, gold_words, pieces), regroup(test_parse, test_words, pieces)


def _passages(
    sentences: Sentences, breaks: list[int], shared: set[int]
) -> Iterator[tuple[list[str], Parse]]:
    first = 0
    for last, place in enumerate(breaks, start=1):
        if place in shared:
            passage, first = sentences[first:last], last
            words = [word for sentence, _ in passage for word in sentence]
            yield words, concatenate(parse for _, parse in passage)
