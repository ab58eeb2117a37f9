"""Tags as the Penn Treebank and spaCy's English taggers give them, where MASC and CRAFT differ.

MASC tags punctuation by its place in the sentence, and numbers by their role in the phrase.
benchmarks/studies/tag_agreement.py lists what still differs from en_core_web_trf.
"""

import re
import unicodedata

from ...trees import Tree

_SEPARATORS = {",", ".", ":"}
_STOP = re.compile(r"\.|[.]*[?!][?!.]*")
_BREAK = re.compile(r"[;:]|[-–—]{1,3}")
_ELLIPSIS = re.compile(r"\.{2,}|…")
_NUMBER = re.compile(r"\d+([.,:/-]\d+)*")
_FACE = re.compile(r"[:;=]-?[()DPp/\]\[]+|\^[._]?\^")
_RULE = re.compile(r"([-_=#*~])\1{2,}")
# (word in lower case, the corpus's tag): Penn's
_BY_WORD = {
    ("/", "HYPH"): "SYM",
    ("%", "SYM"): "NN",
    ("so", "CC"): "RB",
    ("both", "RB"): "DT",
    ("each", "RB"): "DT",
    ("which", "WP"): "WDT",
    ("whatever", "WP"): "WDT",
    **{(word, "FW"): "NN" for word in ("am", "pm", "a.m.", "p.m.", "a.m", "p.m")},
}


def retag(tree: Tree) -> None:
    for leaf in tree.leaves():
        leaf.label = _penn_tag(leaf)


def _penn_tag(leaf: Tree) -> str:
    word, tag = str(leaf.word), leaf.label
    if (word.lower(), tag) in _BY_WORD:
        return _BY_WORD[word.lower(), tag]
    if len(word) == 1 and unicodedata.category(word) == "Sc":
        return "$"
    if tag in ("NN", "NNP") and _NUMBER.fullmatch(word):
        return "CD"
    if _FACE.fullmatch(word) or (tag in ("SYM", *_SEPARATORS) and _is_rule(word)):
        return "NFP"
    if tag in _SEPARATORS or (tag == "NFP" and _BREAK.fullmatch(word)):
        return _separator_tag(word, tag)
    is_alone = leaf.parent is not None and leaf.parent.label == "INTJ" and _is_only_word(leaf)
    return "UH" if is_alone and tag in ("JJ", "RB") else tag


def _is_rule(word: str) -> bool:
    """A line that people draw across a mail."""
    return bool(_RULE.fullmatch(word)) and not _BREAK.fullmatch(word)


def _separator_tag(word: str, tag: str) -> str:
    if word == ",":
        return ","
    if _STOP.fullmatch(word):
        return "."
    if _BREAK.fullmatch(word) or (_ELLIPSIS.fullmatch(word) and tag == ","):
        return ":"
    return "NFP" if not word.strip("|~\\") else tag


def _is_only_word(leaf: Tree) -> bool:
    assert leaf.parent is not None
    return all(sister is leaf or sister.label in _SEPARATORS for sister in leaf.parent)
