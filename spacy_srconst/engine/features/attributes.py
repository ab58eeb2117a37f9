"""The built-in word attributes. Saved models depend on these values: never change one."""

import re
import unicodedata
from collections.abc import Callable

from .spelling import cut_runs

# Treebanks and keyboards spell these marks differently, and all spellings must parse alike.
_WHOLE_WORDS = {
    "``": '"',
    "''": '"',
    "`": "'",
    "-LRB-": "(",
    "-RRB-": ")",
    "-LSB-": "[",
    "-RSB-": "]",
    "-LCB-": "{",
    "-RCB-": "}",
    "---": "--",
}
_MARKS = str.maketrans(
    {
        **dict.fromkeys("“”„‟«»", '"'),
        **dict.fromkeys("‘’‚‛ʼ", "'"),
        **dict.fromkeys("‐‑‒–−", "-"),
        **dict.fromkeys("—―", "--"),
        **dict.fromkeys("\u00ad\u200b\ufeff"),  # invisible
        "…": "...",
    }
)
_DIGIT = re.compile(r"\d")
_SPACE = re.compile(r"\s+")
_ASCII_SHAPES = str.maketrans(
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789", "X" * 26 + "x" * 26 + "d" * 10
)


def plain(word: str) -> str:
    """The word in plain typography: straight quotes, ASCII dashes, real brackets."""
    if not word.isascii():
        word = _SPACE.sub(" ", unicodedata.normalize("NFC", word).translate(_MARKS))
    return _WHOLE_WORDS.get(word, word)


def fold(word: str) -> str:
    """A plain word in lower case, with each digit as 0."""
    return word.lower() if word.isalpha() else _DIGIT.sub("0", word.lower())


def normal(word: str) -> str:
    """The attribute `n` of a word as it was typed."""
    return fold(plain(word))


def shape(word: str) -> str:
    """Kinds of character, with runs cut to two: "McCoy-300" gives "XxXxx-dd"."""
    kinds = word.translate(_ASCII_SHAPES) if word.isascii() else "".join(map(_kind, word))
    return cut_runs(kinds)


def _kind(character: str) -> str:
    if character.isalpha():
        return "X" if character.isupper() else "x" if character.islower() else "c"
    if character.isdigit():
        return "d"
    return "*" if unicodedata.category(character) == "So" else character


# Each takes the plain word.
ATTRIBUTES: dict[str, Callable[[str], str]] = {"w": str, "n": fold, "shape": shape}
