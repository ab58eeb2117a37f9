"""Two parsers on the same sentences: their figures, and whether they differ by more than chance."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..errors import InputError
from ..trees.formats.conllu import ConlluSentence
from .analysis import Analysis, Result
from .attachments import GOLD_WORDS, RIGHT_ARCS, RIGHT_HEADS, TEST_WORDS, attachment_counts
from .mistakes import Mistake
from .significance import SAMPLES, compare_measures

Row = tuple[int, int, int]  # matched, gold, predicted

# What becomes of the first parser's first mistake under the second.
CHANGES = {
    "corrected": "B makes none",
    "later": "B goes wrong later",
    "same": "B makes the same one",
    "other": "B makes another there",
    "earlier": "B goes wrong earlier",
    "new": "A makes none, B does",
}


class Comparison:
    """Tests of several measures. The first one decides who wins a sentence.

    `differences` holds a `Difference` for each measure, and `gains` what the second parser gains
    on each sentence, in errors avoided.
    """

    def __init__(
        self,
        names: tuple[str, str],
        sides: Sequence[Mapping[str, Sequence[Row]]],
        analyses: tuple[Analysis, ...] = (),
        *,
        samples: int = SAMPLES,
        confidence: float = 0.95,
        seed: int = 0,
    ) -> None:
        self.names, self.analyses = names, analyses
        self.samples, self.confidence, self.seed = samples, confidence, seed
        measures = {name: (sides[0][name], sides[1][name]) for name in sides[0]}
        self.differences = compare_measures(
            measures, samples=samples, confidence=confidence, seed=seed
        )
        pairs = zip(*next(iter(measures.values())), strict=True)
        self.gains = [_errors(first) - _errors(second) for first, second in pairs]
        self.wins = {
            "first": sum(gain < 0 for gain in self.gains),
            "second": sum(gain > 0 for gain in self.gains),
            "tied": self.gains.count(0),
        }

    @property
    def mistake_changes(self) -> dict[str, int]:
        """Sentences by what becomes of the first wrong action, where neither parser failed."""
        if not self.analyses:
            return {}
        first, second = self.analyses
        rows = zip(first.results, second.results, first.mistakes, second.mistakes, strict=True)
        changes = Counter(_change(x, y) for one, other, x, y in rows if one.parse and other.parse)
        return {name: changes[name] for name in CHANGES}

    def to_dict(self) -> dict[str, Any]:
        """All figures as plain data for JSON. Scores are in per cent."""
        measures = {
            name: {
                **{side: getattr(x, side)._asdict() for side in ("first", "second", "gain")},
                "p_value": x.p_value,
                "is_exact": x.is_exact,
            }
            for name, x in self.differences.items()
        }
        figures = {
            "names": list(self.names),
            "sentences": len(self.gains),
            **{name: getattr(self, name) for name in ("samples", "confidence", "seed", "wins")},
            "measures": measures,
        }
        if self.analyses:
            figures["mistake_changes"] = self.mistake_changes
            figures["analyses"] = [analysis.to_dict() for analysis in self.analyses]
        return figures


def compare_parsers(first: Analysis, second: Analysis, **settings: Any) -> Comparison:
    """Brackets, exact matches and tags. The settings are `samples`, `confidence` and `seed`."""
    if [x.gold for x in first.results] != [x.gold for x in second.results]:
        raise InputError("the two analyses have different gold trees; make both from the same")
    sides = [_bracket_rows(analysis.results) for analysis in (first, second)]
    return Comparison((first.name, second.name), sides, (first, second), **settings)


def compare_attachments(
    gold: Sequence[ConlluSentence],
    first: Sequence[ConlluSentence],
    second: Sequence[ConlluSentence],
    names: tuple[str, str] = ("the first output", "the second output"),
    **settings: Any,
) -> Comparison:
    """UAS and LAS of two dependency parsers, with the settings of `compare_parsers`."""
    sides = []
    for name, parsed in zip(names, (first, second), strict=True):
        try:
            counts = attachment_counts(gold, parsed)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        sides.append(
            {
                measure: counts[:, [column, GOLD_WORDS, TEST_WORDS]].tolist()
                for measure, column in (("uas", RIGHT_HEADS), ("las", RIGHT_ARCS))
            }
        )
    return Comparison(names, sides, **settings)


def _bracket_rows(results: Sequence[Result]) -> dict[str, list[Row]]:
    counts = [result.counts for result in results]
    return {
        "f1": [(x.matched, x.gold, x.test) for x in counts],
        "precision": _shares((x.matched, x.test) for x in counts),
        "recall": _shares((x.matched, x.gold) for x in counts),
        "exact": _shares((result.is_exact, 1) for result in results),
        "tag_accuracy": _shares((x.correct_tags, x.words) for x in counts),
    }


def _shares(pairs: Iterable[tuple[int, int]]) -> list[Row]:
    return [(part, whole, whole) for part, whole in pairs]


def _errors(row: Row) -> int:
    return row[1] + row[2] - 2 * row[0]


def _change(before: Mistake | None, after: Mistake | None) -> str | None:
    if before is None:
        return "new" if after else None
    if after is None:
        return "corrected"
    if before.step != after.step:
        return "later" if after.step > before.step else "earlier"
    return "same" if before.parsed == after.parsed else "other"
