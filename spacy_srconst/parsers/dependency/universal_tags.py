"""Universal part-of-speech tags, which follow from a word, its tag and its relation.

A verb is AUX where it is a copula, and IN is SCONJ where it marks a clause. So a table does what
would otherwise take a second tagger.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from ...trees.formats.conllu import ConlluSentence, DependencyTree

_MIN_WORD_COUNT = 2


class UniversalTags:
    """`table` is keyed by a tag, then perhaps a relation, then perhaps a word in lower case,
    joined by tabs. The longest key that fits decides."""

    def __init__(self, table: dict[str, str]) -> None:
        if not all(isinstance(value, str) for value in table.values()):
            raise ValueError("a universal tag is no name")
        self.table = table

    @staticmethod
    def learn(sentences: Iterable[ConlluSentence]) -> UniversalTags:
        seen: Counter[tuple[str, str, str, str]] = Counter()
        for (words, tags, _, labels), universal, _ in sentences:
            seen.update(zip(tags, labels, map(str.lower, words), universal, strict=True))
        learned = UniversalTags({})
        for length in (1, 2, 3):
            counts: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
            for row, count in seen.items():
                if row[-1]:
                    counts[row[:length]][row[-1]] += count
            for key, found in counts.items():
                [(best, count)] = found.most_common(1)
                if best != learned._find(*key) and (length < 3 or count >= _MIN_WORD_COUNT):
                    learned.table["\t".join(key)] = best
        return learned

    def __call__(self, tree: DependencyTree) -> list[str]:
        """An empty string where the treebank had none."""
        return list(map(self._find, tree.tags, tree.labels, tree.words))

    def classes(self, tags: Sequence[str]) -> list[int]:
        """A number from 1 for each tag, which those with the same usual universal tag share."""
        names = [self.table.get(tag, tag) for tag in tags]
        names = ["NOUN" if name == "PROPN" else name for name in names]
        numbers = {name: number for number, name in enumerate(dict.fromkeys(names), 1)}
        return [numbers[name] for name in names]

    def _find(self, tag: str, label: str = "", word: str = "") -> str:
        get, key = self.table.get, f"{tag}\t{label}"
        return get(f"{key}\t{word.lower()}") or get(key) or get(tag, "")
