"""Which paragraphs are worth a teacher's time: running English that has not come before."""

import re

_MAX_CHARACTERS = 3000
_DEBRIS = re.compile(
    r"[<>{}|\\`\ufffd]|://|www\.|\w@\w+\.\w|&#?\w+;|__|\*\*|\]\(|Ã|â€|\S{40}|(\S)\1{7}"
)
_WORD = re.compile(r"[a-z]+")
# fmt: off
_COMMON = frozenset({
    "the", "a", "an", "and", "or", "but", "of", "to", "in", "on", "at", "for", "with", "by", "from",
    "as", "is", "are", "was", "were", "be", "have", "has", "had", "do", "not", "it", "that", "this",
    "i", "you", "he", "she", "we", "they", "his", "her", "my", "your", "so", "if", "what", "will",
})
# fmt: on
# Shorter ones, such as headlines and answers, do well without any common word.
_JUDGED_WORDS = 16
_MIN_COMMON, _MIN_LETTERS = 0.12, 0.6
_RUN = 7  # words
# A run starts at one of these, so that two copies have the same runs wherever they differ.
_ANCHORS = frozenset({"the", "to", "and"})


class Screen:
    """Refuses markup, tables, lists, other languages, and what is mostly a copy."""

    def __init__(self) -> None:
        self._seen: set[int] = set()

    def admits(self, paragraph: str) -> bool:
        if len(paragraph) > _MAX_CHARACTERS or _DEBRIS.search(paragraph):
            return False
        words = _WORD.findall(paragraph.lower())
        return _is_english(paragraph, words) and self._is_new(words)

    def _is_new(self, words: list[str]) -> bool:
        """Contracts and forms repeat a clause with other names, numbers and dates."""
        whole = hash(" ".join(words))
        starts = [i for i, word in enumerate(words[: 1 - _RUN]) if word in _ANCHORS]
        runs = {hash(tuple(words[i : i + _RUN])) for i in starts}
        if whole in self._seen or len(runs & self._seen) > max(1, len(runs) / 2):
            return False
        self._seen.update(runs, [whole])
        return True


def _is_english(paragraph: str, words: list[str]) -> bool:
    if sum(map(len, words)) < _MIN_LETTERS * (len(paragraph) - paragraph.count(" ")):
        return False
    common = sum(map(_COMMON.__contains__, words))
    return len(words) < _JUDGED_WORDS or common >= _MIN_COMMON * len(words)
