"""Telling a treebank's language from its words."""

import re
from collections.abc import Sequence

from spacy.lang.en.stop_words import STOP_WORDS

ANY_LANGUAGE = "xx"

_HAN = re.compile("[\u3400-\u9fff]")
_KANA = re.compile("[\u3040-\u30ff]")


def guess_language(words: Sequence[str]) -> str:
    """English, Chinese, or spaCy's code for any language."""
    words = [word.lower() for word in words if any(map(str.isalpha, word))] or [""]
    han, kana = (sum(map(bool, map(s.search, words))) / len(words) for s in (_HAN, _KANA))
    if han > 0.5 and kana < 0.05:
        return "zh"
    # Short ones, such as "a", "in" and "no", are common words of other languages too.
    english = sum(len(word) > 2 and word in STOP_WORDS for word in words) / len(words)
    return "en" if english > 0.08 else ANY_LANGUAGE
