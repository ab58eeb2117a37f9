"""Telling a treebank's language from its words."""

import re
from collections.abc import Sequence

import spacy
from spacy.lang.en.stop_words import STOP_WORDS

from ..writing_systems import HAN, KANA, THAI, UNSPACED

ANY_LANGUAGE = "xx"

_HAN, _KANA, _THAI, _UNSPACED = (re.compile(f"[{each}]") for each in (HAN, KANA, THAI, UNSPACED))


def guess_language(words: Sequence[str]) -> str:
    """English, Chinese, Japanese, Thai, or spaCy's code for any language."""
    words = [word.lower() for word in words if any(map(str.isalpha, word))] or [""]
    han, kana, thai = (_share(script, words) for script in (_HAN, _KANA, _THAI))
    if han + kana > 0.5:
        return "zh" if kana < 0.05 else "ja"
    if thai > 0.5:
        return "th"
    # Short ones, such as "a", "in" and "no", are common words of other languages too.
    english = sum(len(word) > 2 and word in STOP_WORDS for word in words) / len(words)
    return "en" if english > 0.08 else ANY_LANGUAGE


def lacks_spaces(language: str, words: Sequence[str]) -> bool:
    """Whether raw text does not show where these words end."""
    return language in ("zh", "ja", "th") or _share(_UNSPACED, words) > 0.5


def needs_other_package(language: str) -> bool:
    """Whether spaCy's tokenizer for the language imports one that is not installed."""
    if language not in ("ko", "vi"):
        return False
    try:
        spacy.blank(language)
    except ImportError:
        return True
    return False


def _share(script: re.Pattern[str], words: Sequence[str]) -> float:
    return sum(bool(script.search(word)) for word in words) / len(words)
