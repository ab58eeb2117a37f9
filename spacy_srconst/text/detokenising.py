"""A treebank's words as people would have typed them. It uses the gold tags, and no tokenizer."""

import re
from collections.abc import Sequence

_CLITIC = re.compile(r"(?i)n['’]t|['’](s|m|d|re|ve|ll)")
_FUSED = {("can", "not"), ("gon", "na"), ("wan", "na"), ("got", "ta")}
_QUOTES = {"``": '"', "''": '"', "`": "'"}
_SIGNS = {"+", "-", "−"}


def detokenise(words: Sequence[str], tags: Sequence[str]) -> tuple[list[str], str]:
    """The words with typed quotes, and their text."""
    words = [_QUOTES.get(word, word) for word in words]
    text = words[0]
    in_citation = False
    for i in range(1, len(words)):
        in_citation = words[i - 1] == "[" or (in_citation and words[i - 1] != "]")
        is_joined = _is_joined(words, tags, i) or (
            in_citation and words[i - 1] == "," and words[i].isdigit()  # [12,13]
        )
        text += words[i] if is_joined else " " + words[i]
    return words, text


def _is_joined(words: Sequence[str], tags: Sequence[str], i: int) -> bool:
    """Whether no space is typed before word i."""
    left, right = words[i - 1], words[i]
    if tags[i - 1] in ("``", "-LRB-", "$", "AFX") and (len(left) == 1 or tags[i - 1] == "AFX"):
        return True
    if tags[i] in ("''", "-RRB-", "POS") or _CLITIC.fullmatch(right):
        return True
    if not right.strip(".,;:!?%′…®™") or (right == "'" and tags[i] == "SYM"):
        return True
    if (left.lower(), right.lower()) in _FUSED or left in ("~", "#"):
        return True
    if _is_link(words, tags, i):
        return True
    if _is_link(words, tags, i - 1):
        return right not in ("and", "or", "to") or left == "/"  # two- and three-way
    # A genotype, as in Rb−/− mice.
    return right in _SIGNS and words[i + 1 : i + 2] == ["/"]


def _is_link(words: Sequence[str], tags: Sequence[str], i: int) -> bool:
    """Whether word i is a mark that is typed with no space on either side."""
    if not 0 < i < len(words) - 1:
        return False
    if tags[i] == "HYPH" or words[i] in ("/", "—", "–"):
        return True
    if words[i] == ":":
        return tags[i] == "SYM" or words[i - 1] == ":"  # 1:500, Prx1::cre
    return words[i] == "-" and tags[i] == "SYM" and "/" not in (words[i - 1], words[i + 1])
