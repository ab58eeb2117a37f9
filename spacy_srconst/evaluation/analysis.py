"""Where a parser goes wrong: the breakdowns of Zhu et al. (2013), section 5.5."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ..trees import Parse, Tree
from ..trees.heads import HeadRules, guess_head_rules
from .brackets import Counts, Scores, count, kept_words, match_brackets, numbered_brackets, per_cent
from .mistakes import KINDS, Mistake, first_mistake
from .pairing import as_sentence, check_words
from .parameters import STANDARD, Parameters
from .sentences import Sentence

# The greatest value of each group. One more group takes all that lies above.
SPAN_LENGTHS = (1, 2, 3, 4, 5, 6, 7, 8, 12, 20)
SENTENCE_LENGTHS = (10, 20, 30, 40, 50, 60, 70)
UNKNOWN_WORDS = (0, 1, 2, 3, 4, 5)


class Result(NamedTuple):
    """One sentence. `missed` and `wrong` number the phrases of the gold and the parsed tree."""

    gold: Sentence
    parse: Parse | None  # None where the parser failed
    counts: Counts
    missed: list[int]
    wrong: list[int]
    wrong_tags: list[int]  # positions

    @property
    def errors(self) -> int:
        return len(self.missed) + len(self.wrong)

    @property
    def is_exact(self) -> bool:
        return self.parse is not None and not self.errors


class Analysis:
    """One parser's output against the gold trees, which have the same words in the same order.

    A failed parse is None: it finds no bracket and no tag. Words that are not in `known_words`
    are unknown. `name` is what messages and reports call the output.
    """

    def __init__(
        self,
        gold: Iterable[Tree],
        parsed: Iterable[Tree | None],
        *,
        known_words: Container[str] | None = None,
        parameters: Parameters = STANDARD,
        head_rules: HeadRules | None = None,
        name: str = "the parser's output",
    ) -> None:
        expected = [as_sentence(tree) for tree in gold]
        found = [as_sentence(tree) if tree else None for tree in parsed]
        check_words([x.words for x in expected], [x.words if x else None for x in found], name)
        self.name = name
        self.head_rules = head_rules or guess_head_rules(Tree.from_parse(*x) for x in expected)
        self._parameters = parameters
        self._brackets: dict[tuple[str, int], list[int]] = defaultdict(lambda: [0, 0, 0])
        self.results = [
            self._judge(sentence, other.parse if other else None)
            for sentence, other in zip(expected, found, strict=True)
        ]
        self.scores = Scores(result.counts for result in self.results)
        self.scores.exact = per_cent(sum(x.is_exact for x in self.results), len(self.results))
        self.failed = sum(result.parse is None for result in self.results)

        brackets = [(*key, Counts(*row)) for key, row in self._brackets.items()]
        labels: dict[str, list[Counts]] = defaultdict(list)
        for label, _, counts in brackets:
            labels[label].append(counts)
        ordered = sorted(labels, key=lambda label: (-sum(x.gold for x in labels[label]), label))
        self.by_label = {label: Scores(labels[label]).total for label in ordered}
        spans = group(((length, counts) for _, length, counts in brackets), SPAN_LENGTHS)
        self.by_span_length = {lengths: scores.total for lengths, scores in spans.items()}
        self.by_sentence_length = self._by_sentence(len, SENTENCE_LENGTHS, 1)

        self.by_unknown_words: dict[str, Scores] = {}
        self.unknown_tags: Counts | None = None  # only `words` and `correct_tags` are counted
        if known_words is not None:
            self.by_unknown_words = self._by_sentence(
                lambda words: sum(word not in known_words for word in words), UNKNOWN_WORDS, 0
            )
            self.unknown_tags = self._count_unknown_tags(known_words)

        self.tag_confusions = Counter(
            (result.gold.parse.tags[position], result.parse.tags[position])
            for result in self.results
            if result.parse is not None
            for position in result.wrong_tags
        )

    @cached_property
    def mistakes(self) -> list[Mistake | None]:
        """Each sentence's first wrong action. These take longer than all the rest."""
        rules = self.head_rules
        return [first_mistake(x.gold, x.parse, rules) if x.parse else None for x in self.results]

    @property
    def first_mistakes(self) -> dict[str, int]:
        kinds = Counter(mistake.kind for mistake in self.mistakes if mistake)
        return {kind: kinds[kind] for kind in KINDS}

    @property
    def action_confusions(self) -> Counter[tuple[str, str]]:
        return Counter((str(x.gold), str(x.parsed)) for x in self.mistakes if x)

    def to_dict(self) -> dict[str, Any]:
        """All figures as plain data for JSON. Shares are in per cent."""
        unknown = self.unknown_tags
        return {
            "name": self.name,
            "sentences": len(self.results),
            "failed": self.failed,
            **self.scores.to_dict(),
            "by_label": {key: _figures(x) for key, x in self.by_label.items()},
            "by_span_length": {key: _figures(x) for key, x in self.by_span_length.items()},
            "by_sentence_length": _sentence_figures(self.by_sentence_length),
            "by_unknown_words": unknown and _sentence_figures(self.by_unknown_words),
            "unknown_words": unknown
            and {"words": unknown.words, "tag_accuracy": unknown.tag_accuracy},
            "tag_confusions": _confusions(self.tag_confusions),
            "head_rules": self.head_rules.name,
            "first_mistakes": self.first_mistakes,
            "action_confusions": _confusions(self.action_confusions),
        }

    def _judge(self, gold: Sentence, parse: Parse | None) -> Result:
        parameters = self._parameters
        kept = kept_words(gold.parse, parameters)
        answer = parse or Parse([""] * len(kept), [], [])
        expected = numbered_brackets(gold.parse, kept, parameters)
        found = numbered_brackets(answer, kept, parameters)
        matches = match_brackets(list(expected.values()), list(found.values()), parameters)
        missed = [number for place, number in enumerate(expected) if place not in matches]
        taken = set(matches.values())
        wrong = [number for place, number in enumerate(found) if place not in taken]
        # A match counts under its gold label on both sides, which matters where two are equal.
        for place, (label, start, end) in enumerate(expected.values()):
            row = self._brackets[label, end - start]
            row[0] += place in matches
            row[1] += 1
            row[2] += place in matches
        for label, start, end in map(found.__getitem__, wrong):
            self._brackets[label, end - start][2] += 1
        wrong_tags = [
            position
            for position, (right, tag) in enumerate(zip(gold.parse.tags, answer.tags, strict=True))
            if right != tag and kept[position] and tag not in parameters.equal_labels.get(right, ())
        ]
        counts = count(gold.parse, kept, answer, kept, parameters)
        return Result(gold, parse, counts, missed, wrong, wrong_tags)

    def _by_sentence(
        self, measure: Callable[[list[str]], int], limits: Sequence[int], lowest: int
    ) -> dict[str, Scores]:
        return group(((measure(x.gold.words), x.counts) for x in self.results), limits, lowest)

    def _count_unknown_tags(self, known_words: Container[str]) -> Counts:
        words = wrong = 0
        for result in self.results:
            kept = kept_words(result.gold.parse, self._parameters)
            unknown = [word not in known_words for word in result.gold.words]
            words += sum(map(all, zip(kept, unknown, strict=True)))
            wrong += sum(unknown[position] for position in result.wrong_tags)
        return Counts(words=words, correct_tags=words - wrong)


def group(
    items: Iterable[tuple[int, Counts]], limits: Sequence[int], lowest: int = 1
) -> dict[str, Scores]:
    """Counts by the range that their number falls in, such as "9-12". Empty ones are left out."""
    names = range_names(limits, lowest)
    groups: list[list[Counts]] = [[] for _ in names]
    for number, counts in items:
        groups[bisect_left(limits, number)].append(counts)
    return {name: Scores(rows) for name, rows in zip(names, groups, strict=True) if rows}


def range_names(limits: Sequence[int], lowest: int = 1) -> list[str]:
    starts = [lowest, *(limit + 1 for limit in limits)]
    pairs = zip(starts, limits, strict=False)
    return [*(f"{low}-{high}" if low < high else f"{low}" for low, high in pairs), f"{starts[-1]}+"]


def by_frequency(confusions: Counter[tuple[str, str]]) -> list[tuple[str, str]]:
    return sorted(confusions, key=lambda pair: (-confusions[pair], pair))


def _figures(counts: Counts) -> dict[str, float]:
    return {
        "matched": counts.matched,
        "gold": counts.gold,
        "parsed": counts.test,
        **{name: getattr(counts, name) for name in ("precision", "recall", "f1")},
    }


def _sentence_figures(groups: dict[str, Scores]) -> dict[str, dict[str, float]]:
    return {key: {"sentences": len(x.sentences), **_figures(x.total)} for key, x in groups.items()}


def _confusions(confusions: Counter[tuple[str, str]]) -> list[dict[str, Any]]:
    pairs = by_frequency(confusions)
    return [{"gold": gold, "parsed": x, "count": confusions[gold, x]} for gold, x in pairs]
