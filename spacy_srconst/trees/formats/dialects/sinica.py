"""The Sinica Treebank's own notation: S(agent:NP(Head:Nhaa:我)|Head:VA4:走)."""

import re
from collections.abc import Iterable, Iterator

from ...tree import ROOT
from ..brackets import BracketError
from ..cleaning import HEAD_MARK
from ..escaping import escape_label, escape_word
from .convention import FAILED_PARSE, Convention, Sample, Source

_NUMBER = re.compile(r"#[0-9]+:[0-9.]*\[[0-9]*\]\s*")
_START = re.compile(r"[^\s():|#]+\((?:[^\s():|]+:)?[^\s():|]+(?:\(|:[^\s():|])")
_LEAF = re.compile(r"[(|][Hh]ead:[^\s():|]+:[^\s():|]+[|)]")
_TOKEN = re.compile(r"([^()|]*)([()|]|$)")
_PUNCTUATION = re.compile(r"(?<=\))\s*#.{0,40}$")
_FEATURES = re.compile(r"\[[^\[\]]*\]")


def _is_found(sample: Sample) -> bool:
    line = next((x for x in sample.lines if x and (x[0] != "#" or _NUMBER.match(x))), "")
    if number := _NUMBER.match(line):
        return "(" in line[number.end() :] and line[number.end()] != "("
    return bool(_START.match(line) and _LEAF.search(line))


def _rewrite(lines: Iterable[str], source: Source) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        line = line.lstrip("\ufeff").strip()
        if start := _NUMBER.match(line):
            line = line[start.end() :]
        try:
            yield _brackets(line) if line and line[0] != "#" else "#"
        except BracketError as error:
            source.fail(number, error)
            yield FAILED_PARSE


def _brackets(line: str) -> str:
    if line.startswith("%()"):  # from CKIP's parser
        return FAILED_PARSE
    line, parts, depth = _PUNCTUATION.sub("", line), [], 0
    for token in _TOKEN.finditer(line):
        text, mark = token[1].strip(), token[2]
        if mark == "(":
            *roles, label = text.split(":")
            parts.append(f"({_label(label, roles)} ")
            depth += 1
        elif not depth:
            raise BracketError(f"expected a tree such as NP(Head:Nab:書), but found {text[:40]!r}")
        elif text:
            # The word may be a colon itself.
            *roles, tag, word = ["", *text[:-1].split(":")][-4:] if ":" in text else ["", text]
            if not tag:
                raise BracketError(f"the word {text[:40]!r} has no tag: write role:tag:word")
            parts.append(f"({_label(tag, roles)} {escape_word(word + text[-1])} )")
        if mark == ")":
            parts.append(")")
            depth -= 1
            if not depth:
                if line[token.end() :].lstrip()[:1] not in ("", "#"):
                    raise BracketError("unbalanced brackets: the tree ends before its line does")
                return f"({ROOT} {''.join(parts)})"
    raise BracketError(f"unbalanced brackets: the tree lacks {depth} ')'")


def _label(category: str, roles: list[str]) -> str:
    roles = [_FEATURES.sub("", role) for role in roles if role][:1]
    marks = [HEAD_MARK if role == "Head" else role for role in roles]
    return escape_label("-".join([_FEATURES.sub("", category), *marks]))


SINICA = Convention(
    "sinica",
    "this is Sinica's notation; roles become function tags, and the punctuation after a tree is"
    " left out",
    _is_found,
    rewrite_lines=_rewrite,
    group="notation",
    is_final=True,
)
