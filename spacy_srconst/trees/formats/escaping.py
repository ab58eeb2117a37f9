"""How words and labels are spelled between brackets."""

import re
from functools import lru_cache

_NAMES = {"(": "-LRB-", ")": "-RRB-", " ": "-SP-"}
_CHARACTERS = {
    **{name: character for character, name in _NAMES.items()},
    "-LSB-": "[",
    "-RSB-": "]",
    "-LCB-": "{",
    "-RCB-": "}",
    "\\/": "/",
    "\\*": "*",
}
ESCAPE = r"-(?:[LR][RSC]B|SP|U\+[0-9A-F]{4})-"
_ESCAPED = re.compile(ESCAPE + r"|\\[/*]")
_UNSAFE_CHARACTER = r"[()\s\x00-\x1f\ud800-\udfff]"
_UNSAFE = re.compile(_UNSAFE_CHARACTER)
_UNSAFE_OR_MISLEADING = re.compile(_UNSAFE_CHARACTER + r"|[-\\]")
_MISSING_LABEL = "XX"


def unescape_word(text: str) -> str:
    """The real text of a treebank's word: "form(s)" for "form-LRB-s-RRB-"."""
    return _ESCAPED.sub(_character, text) if "-" in text or "\\" in text else text


def escape_word(word: str) -> str:
    """The word without round brackets or white space, such that `unescape_word` restores it.

    The one exception is a word that is itself a bracket's name, such as "-LRB-": it stands for
    the bracket already, and is written as it is.
    """
    if word.isalnum():
        return word
    escaped = _UNSAFE.sub(_name, word)
    if unescape_word(escaped) == word or (word in _CHARACTERS and word.endswith("B-")):
        return escaped
    return _UNSAFE_OR_MISLEADING.sub(_name, word)


@lru_cache(maxsize=4096)
def escape_label(label: str) -> str:
    """A tag or label that cannot unbalance a tree, as the German tag "$(" would."""
    return _UNSAFE.sub(_name, label) or _MISSING_LABEL


def _name(match: re.Match[str]) -> str:
    return _NAMES.get(match[0]) or f"-U+{ord(match[0]):04X}-"


def _character(match: re.Match[str]) -> str:
    return _CHARACTERS.get(match[0]) or chr(int(match[0][3:-1], 16))
