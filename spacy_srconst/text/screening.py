"""Which paragraphs are worth a teacher's time: running text of one language, and no copies."""

import re
from collections.abc import Collection

from ..writing_systems import HAN, KANA, UNSPACED

_MAX_CHARACTERS = 3000
_MARKUP = r"[<>{}|\\`\ufffd]|://|www\.|\w@\w+\.\w|&#?\w+;|__|\*\*|\]\(|Ã|â€|(\S)\1{7}"
_DEBRIS = re.compile(rf"{_MARKUP}|\S{{40}}")
_ANY_DEBRIS = re.compile(rf"{_MARKUP}|[^\s{UNSPACED}]{{40}}|[(（] ?[,;，；]? ?[)）]")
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

_LETTERS = re.compile(r"[^\W\d_]+")
_SENTENCE_END = re.compile(r"[.?!;。？！；]")
_HAN, _KANA, _UNSPACED = (re.compile(f"[{each}]") for each in (HAN, KANA, UNSPACED))
_FEWEST_LETTERS = 4
# The characters in common use. For Chinese they are the simplified ones.
_CHARACTER_SETS = {"ja": "cp932", "zh": "gb2312"}
_MAX_RARE = 0.02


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


class LanguageScreen:
    """Does the work of `Screen` for another language, whose commonest words are `common`. One
    without spaces has none, and is known by its script."""

    def __init__(self, language: str, common: Collection[str]) -> None:
        self._language, self._common = language, common
        self._seen: set[int] = set()

    def admits(self, paragraph: str) -> bool:
        if len(paragraph) > _MAX_CHARACTERS or _ANY_DEBRIS.search(paragraph):
            return False
        sentences = [_LETTERS.findall(each) for each in _SENTENCE_END.split(paragraph.lower())]
        words = [word for sentence in sentences for word in sentence]
        letters = "".join(words)
        if len(letters) < max(_FEWEST_LETTERS, _MIN_LETTERS * len(paragraph.replace(" ", ""))):
            return False
        is_own = self._has_words(words) if self._common else self._has_script(letters)
        return is_own and self._is_new(list(map("".join, sentences)))

    def _has_script(self, letters: str) -> bool:
        if len(_UNSPACED.findall(letters)) < _MIN_LETTERS * len(letters):
            return False
        if bool(_KANA.search(letters)) != (self._language == "ja"):
            return False
        han, codec = "".join(_HAN.findall(letters)), _CHARACTER_SETS.get(self._language, "utf-8")
        return han.encode(codec, "replace").count(b"?") <= _MAX_RARE * len(han)

    def _has_words(self, words: list[str]) -> bool:
        own, english = (sum(map(each.__contains__, words)) for each in (self._common, _COMMON))
        return own >= english and (len(words) < _JUDGED_WORDS or own >= _MIN_COMMON * len(words))

    def _is_new(self, sentences: list[str]) -> bool:
        """Most of its letters must be in new sentences, whatever their numbers are."""
        repeated = sum(len(each) for each in sentences if hash(each) in self._seen)
        self._seen.update(map(hash, sentences))
        return 2 * repeated < sum(map(len, sentences))


def _is_english(paragraph: str, words: list[str]) -> bool:
    if sum(map(len, words)) < _MIN_LETTERS * (len(paragraph) - paragraph.count(" ")):
        return False
    common = sum(map(_COMMON.__contains__, words))
    return len(words) < _JUDGED_WORDS or common >= _MIN_COMMON * len(words)
