"""EVALB's report: which sentences it refuses, and its table, column for column."""

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import compress, zip_longest
from typing import NamedTuple

from ..errors import InputError
from .brackets import Counts, Scores, count, kept_words, per_cent
from .parameters import COLLINS, Parameters
from .sentences import Sentence

_RULE = "=" * 76
_QUOTES = ("'", '"', "/")


class Status(IntEnum):
    VALID = 0
    ERROR = 1
    SKIPPED = 2


class Row(NamedTuple):
    length: int
    status: Status
    counts: Counts = Counts()
    problem: str = ""


def compare(
    gold: Iterable[Sentence], test: Iterable[Sentence], parameters: Parameters = COLLINS
) -> Iterator[Row]:
    """A row for each sentence. Each side's own tags decide what is punctuation."""
    for number, (expected, found) in enumerate(zip_longest(gold, test), 1):
        if expected is not None and found is not None:
            yield _compare_sentence(expected, found, parameters)
        elif (expected or found).words:  # spare blank lines at the end do no harm
            short = "gold" if expected is None else "test"
            raise InputError(
                f"the {short} file ends before sentence {number}; both files must have the same "
                "sentences in the same order, with a blank line for a missing parse"
            )


def format_report(rows: Sequence[Row], parameters: Parameters = COLLINS) -> str:
    total = _score(rows).total
    brackets = (
        f"{total.recall:22.2f} {total.precision:6.2f} {total.matched:6} {total.gold:5} "
        f"{total.test:5}  {total.crossing:5}"
    )
    cutoff = parameters.cutoff_length
    lines = [
        "  Sent.                        Matched  Bracket   Cross        Correct Tag",
        " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy",
        _RULE,
        *(_format_row(number, row) for number, row in enumerate(rows, 1)),
        _RULE,
        (brackets if total.gold and total.test else "")
        + f"  {total.words:5} {total.correct_tags:5}   {total.tag_accuracy:6.2f}",
        "=== Summary ===",
        *_summarise("All", rows),
        *_summarise(f"len<={cutoff}", [row for row in rows if row.length <= cutoff]),
    ]
    return "\n".join(lines) + "\n"


def _compare_sentence(gold: Sentence, test: Sentence, parameters: Parameters) -> Row:
    length = sum(tag not in parameters.deleted_for_length for tag in gold.parse.tags)
    gold_kept, test_kept = kept_words(gold.parse, parameters), kept_words(test.parse, parameters)
    if not any(test_kept):
        return Row(length, Status.SKIPPED)
    if sum(gold_kept) != sum(test_kept) and parameters.quote_tags:
        _restore_quotes((gold, test), (gold_kept, test_kept), parameters.quote_tags)
    gold_words = list(compress(gold.words, gold_kept))
    test_words = list(compress(test.words, test_kept))
    if len(gold_words) != len(test_words):
        problem = f"Length unmatch ({len(gold_words)}|{len(test_words)})"
        return Row(length, Status.ERROR, problem=problem)
    for expected, found in zip(gold_words, test_words, strict=True):
        if expected != found and found not in parameters.equal_words.get(expected, ()):
            return Row(length, Status.ERROR, problem=f"Words unmatch ({expected}|{found})")
    return Row(
        length, Status.VALID, count(gold.parse, gold_kept, test.parse, test_kept, parameters)
    )


def _restore_quotes(
    sentences: Sequence[Sentence], kept: Sequence[list[bool]], quote_tags: frozenset[str]
) -> None:
    """Keep a mark on both sides where one calls it a quote and the other, say, a possessive."""
    quotes = [
        [word in _QUOTES and tag in quote_tags for word, tag in zip(words, parse.tags, strict=True)]
        for words, parse in sentences
    ]
    gold, test = (  # the places of kept words and of quotes, the first one last
        [place for place, keep in enumerate(keeps) if keep or is_quote[place]][::-1]
        for keeps, is_quote in zip(kept, quotes, strict=True)
    )
    while gold and test:
        gold_keeps, test_keeps = kept[0][gold[-1]], kept[1][test[-1]]
        if gold_keeps == test_keeps:
            del gold[-1], test[-1]
        elif quotes[0][gold[-1]] and quotes[1][test[-1]]:
            kept[0][gold.pop()] = kept[1][test.pop()] = True
        else:
            (test if gold_keeps else gold).pop()


def _score(rows: Iterable[Row]) -> Scores:
    return Scores(row.counts for row in rows if row.status is Status.VALID)


def _format_row(number: int, row: Row) -> str:
    counts = row.counts
    return (
        f"{number:4}  {row.length:3}    {row.status.value}  {counts.recall:6.2f} "
        f"{counts.precision:6.2f}   {counts.matched:3}    {counts.gold:3}  {counts.test:3}    "
        f"{counts.crossing:3}   {counts.words:4}  {counts.correct_tags:4}   "
        f"{counts.tag_accuracy:6.2f}"
    )


def _summarise(title: str, rows: Sequence[Row]) -> list[str]:
    scores = _score(rows)
    crossing = [counts.crossing for counts in scores.sentences]
    valid = len(crossing)
    numbers = {
        "Number of sentence": len(rows),
        "Number of Error sentence": sum(row.status is Status.ERROR for row in rows),
        "Number of Skip  sentence": sum(row.status is Status.SKIPPED for row in rows),
        "Number of Valid sentence": valid,
    }
    figures = {
        "Bracketing Recall": scores.recall,
        "Bracketing Precision": scores.precision,
        "Bracketing FMeasure": scores.f1,
        "Complete match": scores.exact,
        "Average crossing": sum(crossing) / max(valid, 1),
        "No crossing": per_cent(crossing.count(0), valid),
        "2 or less crossing": per_cent(sum(number <= 2 for number in crossing), valid),
        "Tagging accuracy": scores.tag_accuracy,
    }
    return [
        f"\n-- {title} --",
        *(f"{name:26}= {number:6}" for name, number in numbers.items()),
        *(f"{name:26}= {figure:6.2f}" for name, figure in figures.items()),
    ]
