"""Whether a paragraph shares a long run of words with trees that are held out for scoring."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from ..writing_systems import SYLLABIC

# In bytes of UTF-8 letters and digits: about 10 English words, or 17 Chinese characters.
RUN = 50
SHORTEST = 20  # of a sentence that counts where it stands whole; shorter ones are anybody's words

_UNIT = re.compile(f"[{SYLLABIC}]|[^\\W_{SYLLABIC}]+")
# Japanese treebanks write digits and Latin letters at full width, and most text does not.
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


class HeldOut:
    """Case, spaces and punctuation do not count, so raw text matches however it was tokenized."""

    def __init__(self, sentences: Iterable[Sequence[str]]) -> None:
        self._runs: set[bytes] = set()
        self._short: dict[bytes, tuple[bytes, ...]] = {}  # whole sentences, by how they start
        for words in sentences:
            runs = list(_runs(" ".join(words)))
            self._runs.update(run for run in runs if len(run) == RUN)
            if SHORTEST <= len(runs[0]) < RUN:
                start = runs[0][:SHORTEST]
                self._short[start] = (*self._short.get(start, ()), runs[0])

    def overlaps(self, paragraph: str) -> bool:
        return bool(self._runs or self._short) and any(
            run in self._runs or run.startswith(self._short.get(run[:SHORTEST], ()))
            for run in _runs(paragraph)
        )


def _runs(text: str) -> Iterator[bytes]:
    """What follows each word's start."""
    units = [unit.encode() for unit in _UNIT.findall(text.translate(_NARROW).lower())]
    letters = b"".join(units)
    return (letters[start : start + RUN] for start in accumulate(map(len, units), initial=0))
