"""Telling a treebank's language from its words, and fitting a config to it."""

import logging
import re
from collections.abc import Container, Sequence

import spacy
from spacy.lang.en.stop_words import STOP_WORDS
from thinc.api import Config

from ..pipeline import segmenter
from ..writing_systems import HAN, KANA, THAI, UNSPACED
from .configs import encoder_block

logger = logging.getLogger(__name__)

ANY_LANGUAGE = "xx"
GUESS_FROM = 500  # trees

_RULE_TOKENIZER = {"@tokenizers": "spacy.Tokenizer.v1"}
_HAN, _KANA, _THAI, _UNSPACED = (re.compile(f"[{each}]") for each in (HAN, KANA, THAI, UNSPACED))


def set_language(
    config: Config, words: Sequence[str], language: str | None, overrides: Container[str]
) -> None:
    """Unless `language` or the config names one, it is guessed. The tokenizer follows it."""
    nlp = config["nlp"]
    written_for = "en" if "nlp.lang" in overrides else nlp.get("lang")
    if language:
        nlp["lang"] = language
    elif nlp.get("lang", "en") == "en" and "nlp.lang" not in overrides:
        nlp["lang"] = guess_language(words)
        if nlp["lang"] == ANY_LANGUAGE:
            logger.warning(
                "The trees' language is not known, so raw text will be cut by spaCy's rules for any"
                " language. --lang gives the language's own."
            )
        elif nlp["lang"] != "en":
            logger.info(f"The trees seem to be in --lang {nlp['lang']}.")
    if nlp["lang"] != written_for and nlp.get("tokenizer") == _RULE_TOKENIZER:
        del nlp["tokenizer"]  # the new language's own comes first
    # spaCy's own tokenizers for such scripts need other packages, or make a word of each character.
    if lacks_spaces(nlp["lang"], words):
        nlp.setdefault("tokenizer", {"@tokenizers": segmenter.NAME})
        if encoder := encoder_block(config):
            encoder.setdefault("spaces", False)
    elif needs_other_package(nlp["lang"]):
        nlp.setdefault("tokenizer", dict(_RULE_TOKENIZER))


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
