"""A treebank's words as people would have typed them. It uses the gold tags, and no tokenizer."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .multiwords import typed_form

_CLITIC = re.compile(r"(?i)n['’]t|['’](s|m|d|re|ve|ll)")
_FUSED = {("can", "not"), ("gon", "na"), ("wan", "na"), ("got", "ta")}
_QUOTES = {"``": '"', "''": '"', "`": "'"}
_SIGNS = {"+", "-", "−"}

UNSPACED = ("zh", "ja")


class _Spacing(NamedTuple):
    """What a language types with no space before it, and with none after it."""

    closing: re.Pattern[str]
    opening: re.Pattern[str]
    clitics: tuple[str, ...] = ()  # "word/TAG" for words that join the one before only as that
    dashes: tuple[str, ...] = ()  # the tags under which a hyphen is a dash
    dashes_enclose: bool = False  # as in "la casa -dijo- es grande"


def _spacing(closing: str, opening: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    return re.compile(rf"[.,…)\]}}”’°]+|{closing}"), re.compile(rf"[(\[{{“‘]|{opening}")


_USUAL = _Spacing(*_spacing("[.,;:!?%»]+", "[«¿¡]"))
_SPACING = {
    "es": _Spacing(*_spacing("[.,;:!?»]+", "[«¿¡]"), dashes=("fg",), dashes_enclose=True),
    "fr": _Spacing(*_spacing(r"-[^\W\d].*", r".*[^\W\d][-'’]"), dashes=("PONCT",)),
    "id": _Spacing(
        *_spacing("[.,;:!?%]+|[Nn]ya|lah|kah", "#"), clitics=("ku/PRK", "mu/PRK", "an/PAR")
    ),
}


def detokenise(
    words: Sequence[str], tags: Sequence[str], language: str = "en"
) -> tuple[list[str], str]:
    """The words as they are typed, and their text, in which at most a space parts two of them."""
    if language in UNSPACED:
        return list(words), "".join(words)
    if language == "en":
        return _english(words, tags)
    spacing = _SPACING.get(language, _USUAL)
    words = [_QUOTES.get(word) or typed_form(word) for word in words]
    joins = _paired_marks(words, tags, spacing)  # the words that have no space before them
    for i, (word, tag) in enumerate(zip(words, tags, strict=True)):
        is_clitic = f"{word}/{tag}" in spacing.clitics
        is_link = word == "/" or (word == "-" and tag not in spacing.dashes)
        if word == "-" and "-" in (*words[i - 1 : i], *words[i + 1 : i + 2]):  # a dash, typed "--"
            joins.update([i] * (words[i - 1] == "-"))
            continue
        if is_link or is_clitic or spacing.closing.fullmatch(word):
            joins.add(i)
        if is_link or spacing.opening.fullmatch(word):
            joins.add(i + 1)
    return words, "".join(" " * (i > 0 and i not in joins) + x for i, x in enumerate(words))


def _paired_marks(words: Sequence[str], tags: Sequence[str], spacing: _Spacing) -> set[int]:
    """Where marks that open and close alike join a word. A quotation may span sentences."""
    joins = set()
    for mark in ('"', "'", *"-" * spacing.dashes_enclose):
        places = [i for i, word in enumerate(words) if word == mark]
        places = [i for i in places if mark != "-" or tags[i] in spacing.dashes]
        closes = False
        if len(places) % 2 and places[0] > 0:
            before, after = words[places[0] - 1], "".join(words[places[0] + 1 : places[0] + 2])
            closes = after in ("", ",", ".", ";") or (mark != "-" and before in ",.!?")
        for i in places:
            joins.add(i if closes else i + 1)
            closes = not closes
    return joins


def _english(words: Sequence[str], tags: Sequence[str]) -> tuple[list[str], str]:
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
