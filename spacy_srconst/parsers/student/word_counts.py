"""How often each word occurs in a text of any length, in bounded memory."""

from collections.abc import Sequence

import numpy as np

MOST_WORDS = 2_000_000  # about what 100M words of varied English hold


class WordCounts:
    """Words are numbered as they come. Past MOST_WORDS the rarer half is forgotten, which changes
    little, since only a word that recurs gets a vector."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self.counts = np.zeros(0, np.int64)

    @property
    def words(self) -> list[str]:
        return list(self._numbers)

    def add(self, words: Sequence[str], types: np.ndarray) -> np.ndarray:
        """Count `types`, which index the distinct `words`. Returns the number of each of those."""
        if len(self._numbers) > MOST_WORDS:
            self._forget()
        known = self._numbers
        numbers = np.array([known.setdefault(word, len(known)) for word in words], np.uint32)
        self.counts = np.pad(self.counts, (0, len(known) - len(self.counts)))
        self.counts[numbers] += np.bincount(types, minlength=len(words))
        return numbers

    def _forget(self) -> None:
        kept = np.sort(np.argsort(-self.counts, kind="stable")[: MOST_WORDS // 2])
        words = self.words
        self._numbers = {words[old]: new for new, old in enumerate(kept.tolist())}
        self.counts = self.counts[kept]
