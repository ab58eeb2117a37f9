"""Empty elements that stand under any label, where Penn's stand under -NONE-."""

import re

from ..cleaning import PHRASE_LABEL, TRACE
from .convention import EMPTY_ELEMENT, Convention, Sample, Source, in_place_of, is_markup_tag

_CANDIDATE = re.compile(r"\(\s*([^\s()]+)\s+(\*[^\s()]*|0|ICH\*-\d+)\s*\)")
_STARRED = re.compile(r"(?!\*-\*)\*(?:\**[^*]+\*+|\*\*)?(?:[-=]\w+)?")
_WELL_KNOWN = re.compile(r"\*(?:T|ICH|PRO|pro|con|exp|arb|speaker|hearer)\*")
_EMPHASIS = re.compile(rf"(?!{_WELL_KNOWN.pattern})\*+[A-Za-z][a-z]+\*+")
_SYMBOL_TAG = re.compile(r"(?:SYM|PU|PUNCT?|PONCT|NFP|LS|FW|F[a-z]+|Z|\$?[^\w]+)(?:[-=].*)?")
_MAY_BE_SILENT = re.compile(r"(?:W[A-Z]+|C|COMP|P|TO|BREAK|,)\d*(?:[-=].*)?")
_STEM = re.compile(r"[^-=.]*")
_PHRASE = re.compile(r"\(\s*([^\s()]+)(?=\s*\()")


def is_trace(tag: str, word: str) -> bool:
    """In a file that has such traces. A star that is a symbol and a 0 that is a number stay."""
    if PHRASE_LABEL.match(tag):
        return word == "0" or word.startswith(("*", "ICH*"))
    if word == "0":
        return bool(_MAY_BE_SILENT.fullmatch(tag))
    is_word = _SYMBOL_TAG.fullmatch(tag) or _EMPHASIS.fullmatch(word)
    return not is_word and bool(_STARRED.fullmatch(word))


def _is_found(sample: Sample) -> bool:
    if TRACE in sample.written:
        return False
    if sample.has_ids or sample.found & {"words-in-brackets", "word-then-lemma"}:
        return True
    candidates = _CANDIDATE.findall(sample.text)
    if any(PHRASE_LABEL.match(tag) and _WELL_KNOWN.match(word) for tag, word in candidates):
        return True
    tags = {tag for tag, word in candidates if word != "0" or tag[0] == "W"}
    if not tags:
        return False
    # Otherwise the sign is a phrase's label, which no real word has, straight over a star.
    phrases = set(map(_stem, _PHRASE.findall(sample.text))) - {"X"}
    of_words = {_stem(tag) for tag, word in sample.leaves if word[0] != "*" and word != "0"}
    return any(
        (PHRASE_LABEL.match(tag) or _stem(tag) in phrases) and _stem(tag) not in of_words
        for tag in tags
    )


def _stem(label: str) -> str:
    return _STEM.findall(label)[0] or label


def _rewrite(text: str, source: Source) -> str:
    def replace(match: re.Match[str]) -> str:
        is_empty = not is_markup_tag(match[1]) and is_trace(match[1], match[2])
        return in_place_of(match, EMPTY_ELEMENT) if is_empty else match[0]

    return _CANDIDATE.sub(replace, text)


TRACES = Convention(
    "traces",
    "words such as *pro*, * and 0 are empty elements under any label, and are left out",
    _is_found,
    _rewrite,
    is_cleaning=True,
)
