"""A rough class for each tag, behind the counting and look-ahead features.

The names are those of the Penn, Chinese Penn, Sinica and Universal Dependencies tag sets. A tag
that none of them explains is OTHER, and those features then say less.
"""

from ...engine.search.shift_reduce import TagKind

_BY_NAME = {
    **dict.fromkeys((",", ":", "PU", "PUNCT"), TagKind.COMMA),
    **dict.fromkeys(("CC", "CCONJ", "Caa"), TagKind.CONJUNCTION),
    **dict.fromkeys(("MD", "AUX"), TagKind.VERB),
    **dict.fromkeys(("-LRB-", "("), TagKind.OPENING),
    **dict.fromkeys(("-RRB-", ")"), TagKind.CLOSING),
    **dict.fromkeys(
        ("DT", "CD", "PRP$", "POS", "HYPH", "AFX", "SYM", "FW", "$", "OD", "M"), TagKind.NOMINAL
    ),
    **dict.fromkeys(("DET", "ADJ", "PROPN"), TagKind.NOMINAL),
}
_BY_INITIAL = {"V": TagKind.VERB, "N": TagKind.NOMINAL, "J": TagKind.NOMINAL}


def tag_kind(tag: str) -> int:
    return int(_BY_NAME.get(tag, _BY_INITIAL.get(tag[:1], TagKind.OTHER)))
