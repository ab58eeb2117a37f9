"""The tags that a word may have, and the lexical rule for each.

P(word | state) is taken as P(word | tag) * P(rule | state) / P(rule | tag), where the rule is the
word's own if it has one, and else that of its class.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import repeat

import numpy as np

from ...engine.features.attributes import plain
from ...storage.container import Container
from .binarising import TAG
from .rules import ANY_WORD, RARE_WORDS, RuleSet, class_note
from .unknown_words import MODELS

KIND, VERSION = "latent lexicon", 1

SPELLING_PRIOR = 0.5  # as how many occurrences a word's spelling counts
LOWER_CASE_SHARE = 0.75  # how far that guess follows the word in lower case, where it is known
LEAST_CHANCE = 1e-3  # of a tag that is tried, against the word's likeliest tag

WordCounts = dict[str, dict[str, float]]  # by word, then by tag
Entries = list[tuple[int, float]]  # lexical rules, each with the factor for its weights


class Lexicon:
    def __init__(self, rules: RuleSet, words: WordCounts, rare: set[str], model: str) -> None:
        self.rules, self.words, self.rare = rules, words, rare
        self.tags = {tag: number for number, tag in enumerate(rules.tags)}
        self.by_note: dict[tuple[str, ...], dict[int, int]] = {}
        for number, rule in enumerate(rules.rules):
            if rule.parent[0] == TAG:
                self.by_note.setdefault(rule.note, {})[self.tags[rule.parent[1]]] = number
        if len(self.by_note[ANY_WORD]) != len(self.tags):
            raise ValueError("a tag has no rule for any word")
        evidence = (
            (word, self.tags[tag], amount / max(sum(counts.values()), 1))
            for word, counts in words.items()
            if word in rare or not rare
            for tag, amount in counts.items()
        )
        self.unknown = MODELS[model](evidence, len(self.tags))
        self._entries = lru_cache(maxsize=100_000)(self._look_up)

    def entries(
        self, words: Sequence[str], tags: Sequence[str] | None = None, any_tag: bool = False
    ) -> list[Entries]:
        """Each word's entries: only that of its given tag, where the grammar knows that tag.

        `any_tag` gives every other word a small chance of each tag.
        """
        return [
            self._entries(word, tag, any_tag)
            for word, tag in zip(words, tags or repeat(""), strict=False)
        ]

    def tag_probabilities(self, word: str) -> np.ndarray:
        """P(tag | word) for a word in plain typography."""
        belief = self.unknown.tag_probabilities(word)
        lower = word.lower()
        if lower != word and lower in self.words:
            belief = belief + LOWER_CASE_SHARE * (self._with_counts(lower, belief) - belief)
        return self._with_counts(word, belief)

    def _with_counts(self, word: str, belief: np.ndarray) -> np.ndarray:
        counts = SPELLING_PRIOR * belief
        for tag, amount in self.words.get(word, {}).items():
            counts[self.tags[tag]] += amount
        return counts / counts.sum()

    def _look_up(self, word: str, given: str, any_tag: bool) -> Entries:
        word = plain(word)
        if given in self.tags:
            chances = np.zeros(len(self.tags))
            chances[self.tags[given]] = 1
        else:
            chances = self.tag_probabilities(word) + any_tag * 2 * LEAST_CHANCE
        notes = [(word,), (word.lower(),), class_note(self.unknown.word_class(word))]
        choices = [self.by_note.get(note, {}) for note in (*notes, RARE_WORDS, ANY_WORD)]
        tags = np.flatnonzero(chances >= LEAST_CHANCE * chances.max())
        rules = [next(rules[tag] for rules in choices if tag in rules) for tag in tags.tolist()]
        return list(zip(rules, (chances[tags] / self.rules.counts[rules]).tolist(), strict=True))

    def to_container(self) -> Container:
        seen = [
            (number, self.tags[tag], amount)
            for number, counts in enumerate(self.words.values())
            for tag, amount in counts.items()
        ]
        arrays: dict[str, np.ndarray] = {
            "pairs": np.array([entry[:2] for entry in seen], dtype=np.int32),
            "counts": np.array([entry[2] for entry in seen], dtype=np.float64),
            "rare": np.array([word in self.rare for word in self.words], dtype=np.uint8),
        }
        meta = {"words": list(self.words), "unknown_words": self.unknown.name}
        return Container(KIND, VERSION, meta, arrays)

    @staticmethod
    def from_container(stored: Container, rules: RuleSet) -> Lexicon:
        names, counts = list(map(str, stored.meta["words"])), stored.arrays["counts"]
        if counts.ndim != 1 or not ((counts > 0) & (counts < 1e30)).all():
            raise ValueError("a word has a bad count")
        words: WordCounts = {}
        for (word, tag), amount in zip(
            stored.arrays["pairs"].tolist(), counts.tolist(), strict=True
        ):
            words.setdefault(names[word], {})[rules.tags[tag]] = amount
        if not words:
            raise ValueError("it has no words")
        flags = stored.arrays["rare"].tolist()
        rare = {word for word, flag in zip(names, flags, strict=True) if flag and word in words}
        return Lexicon(rules, words, rare, stored.meta["unknown_words"])
