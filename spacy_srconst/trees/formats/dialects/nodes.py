"""Nodes and labels that hold more than the tree, and words that are set in brackets."""

import re
from collections.abc import Iterable, Iterator

from .convention import EMPTY_ELEMENT, Convention, Sample, Source, in_place_of

# META is also a phrase in OntoNotes, so its fields have to show.
_METADATA = re.compile(r"\(META\s+(?=\((?:ID|ID-[A-Z]+|URL|COMMENT)[\s)])")
_EMPTY_PHRASE = re.compile(r"\([A-Z][A-Z-]*\s+\)")
_LEMMA_NODE = re.compile(r"\((?:lemma|exp_[a-z]+)\s[^()]*\)")
_WORD_BEFORE_LEMMA = re.compile(r"\([^\s()]+\s+[^\s()][^()]*\(lemma\s")
_LABEL = re.compile(r"\(\s*[^\s()]+")
_NOTE = re.compile(r"(?<=[^\s(#])##.*##|(?<=\w)(?:;[*{]|\{).*")
_INNERMOST = re.compile(r"\(([^()]*)\)")
_BRACKETED_WORD = re.compile(r"\(\s*([^\s()]+)\s*\(([^()]*)\)\s*\)")
_BRACKETED_TRACE = re.compile(r"\((?:0|\*[^\s()]*)\)")


def _has_lemma_nodes(sample: Sample) -> bool:
    return "metadata" in sample.found or (
        "(lemma" in sample.text and bool(_WORD_BEFORE_LEMMA.search(sample.text))
    )


def _has_escaped_brackets(sample: Sample) -> bool:
    # "\)" alone shows nothing: it may be a backslash that ends its leaf.
    return " \\()" in sample.text or _has_lemma_nodes(sample) or bool(_METADATA.search(sample.text))


def _name_brackets(lines: Iterable[str], source: Source) -> Iterator[str]:
    return (line.replace("\\(", "-LRB-").replace("\\)", "-RRB-") for line in lines)


def _without_metadata(text: str, source: Source) -> str:
    parts, done, depth = [], 0, 0
    for bracket in re.finditer("[()]", text):
        at = bracket.start()
        if depth:
            depth += 1 if bracket[0] == "(" else -1
            if not depth:
                parts.append(EMPTY_ELEMENT + "\n" * text.count("\n", done, at))
                done = at + 1
        elif _METADATA.match(text, at):
            parts.append(text[done:at])
            done, depth = at, 1
    text = "".join([*parts, text[done:]])
    return _EMPTY_PHRASE.sub(lambda match: in_place_of(match, EMPTY_ELEMENT), text)


def _may_have_notes(text: str) -> bool:
    return "##" in text or ";*" in text or "{" in text


def _without_notes(text: str, source: Source | None = None) -> str:
    if not _may_have_notes(text):
        return text
    return _LABEL.sub(lambda label: _NOTE.sub("", label[0]), text)


def _has_bracketed_words(sample: Sample) -> bool:
    if not re.search(r"\([^\s()]+\)", sample.text):
        return False
    text = _BRACKETED_TRACE.sub("(x (x))", sample.text)
    inner = _INNERMOST.findall(text)
    single = sum(word.split() == [word] for word in inner)
    return 2 * single > len(inner) and len(_BRACKETED_WORD.findall(text)) >= 0.9 * len(inner)


def _unbracket_words(text: str, source: Source) -> str:
    text = _BRACKETED_WORD.sub(lambda match: in_place_of(match, f"({match[1]} {match[2]})"), text)
    return _BRACKETED_TRACE.sub(EMPTY_ELEMENT, text)


ESCAPED_BRACKETS = Convention(
    "escaped-brackets",
    "\\( and \\) are brackets in the text",
    _has_escaped_brackets,
    rewrite_lines=_name_brackets,
)
METADATA = Convention(
    "metadata",
    "META nodes and empty phrases are left out",
    lambda sample: _METADATA.search(sample.text),
    _without_metadata,
)
LEMMA_NODES = Convention(
    "lemma-nodes",
    "the (lemma ...) and (exp_... ...) nodes after a word are left out",
    _has_lemma_nodes,
    lambda text, _: _LEMMA_NODE.sub(lambda match: in_place_of(match, ""), text),
)
LABEL_NOTES = Convention(
    "label-notes",
    "##features##, ;*notes* and {names} are cut from tags and labels",
    # They can be rare, so a corpus that may have them need not show one early.
    lambda sample: sample.has_ids or _without_notes(sample.text) != sample.text,
    _without_notes,
    is_cleaning=True,
)
WORDS_IN_BRACKETS = Convention(
    "words-in-brackets",
    "each word stands in brackets of its own",
    _has_bracketed_words,
    _unbracket_words,
)
