"""Rewrites CRAFT's trees in MASC's conventions, so that one model can learn from both.

Both follow the Penn Treebank's later guidelines. Where they read them differently, a rule decides,
or else a guide: the tree that a parser trained on MASC gives the same words.
"""

import re
from collections.abc import Sequence

from ..trees import Parse

_NAME_TAGS = {"NN": "NNP", "NNS": "NNPS"}
_YEAR = re.compile(r"(19|20)\d\d")
_JOINERS = {"HYPH", "CC"}


def as_in_masc(words: Sequence[str], craft: Parse, guide: Parse) -> Parse:
    tags = [_tag(*each) for each in zip(words, craft.tags, guide.tags, strict=True)]
    guided = {(start, end) for label, start, end, _ in guide.phrases() if label == "NML"}
    labels: list[str] = []
    spans: list[int] = []
    for label, start, end, head in craft.phrases():
        # MASC leaves brackets and what they hold in the phrase around them.
        is_bracket = label == "PRN" and tags[start] == "-LRB-" and end - start < len(words)
        # It marks NML where a hyphen or conjunction joins words, and elsewhere far less often.
        is_spare = (
            label == "NML" and (start, end) not in guided and _JOINERS.isdisjoint(tags[start:end])
        )
        if not (is_bracket or is_spare):
            labels.append(label)
            spans += start, end, head
    return Parse(tags, labels, spans)


def _tag(word: str, craft: str, guide: str) -> str:
    if word == "/" and craft == "HYPH":
        return "SYM"
    is_name = craft in _NAME_TAGS and guide in _NAME_TAGS.values() and not word.islower()
    if is_name:
        return _NAME_TAGS[craft]
    return guide if guide == "NN" and _YEAR.fullmatch(word) else craft
