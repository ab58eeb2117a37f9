"""Notations with a line for each word: NEGRA's export format, and CoNLL-2012's columns."""

import re
from collections.abc import Callable, Iterable, Iterator

from ...tree import ROOT, Tree
from ..brackets import BracketError
from ..cleaning import with_edge
from ..escaping import escape_label, escape_word, unescape_word
from .convention import FAILED_PARSE, Convention, Sample, Source
from .crossing import untangle

MAX_ROWS = 200_000  # in one sentence

_EXPORT_START = re.compile(r"#(?:FORMAT\s+[34]\s*$|BOT\s+[A-Z]+\s*$)")
_BEGIN, _END = re.compile(r"#BOS\s"), re.compile(r"#EOS(?:\s|$)")
_PHRASE_NUMBER = re.compile(r"#([5-9][0-9]{2}|[0-9]{4})")
_COMMENT = re.compile(r"\s%%")
_PARSE_BIT = re.compile(r"((?:\([^\s()*]+)*)\*(\)*)")
_SPOKEN_PUNCTUATION = ("/.", "/?", "/-")

_Rows = list[str]  # a sentence's lines. A BracketError's offset counts in these.


def _rewrite(
    blocks: Iterable[tuple[_Rows, bool]], read: Callable[[_Rows, Source], str], source: Source
) -> Iterator[str]:
    """Each block that is a sentence becomes a tree on its first line. Other lines are comments."""
    number = 1
    for rows, is_sentence in blocks:
        tree = FAILED_PARSE if is_sentence else "#"
        try:
            if len(rows) > MAX_ROWS:
                raise BracketError(f"the sentence has more than {MAX_ROWS:,} lines")
            if is_sentence:
                tree = read(rows, source)
        except BracketError as error:
            source.fail(number + error.offset, error)
        yield from [tree, *"#" * (len(rows) - 1)]
        number += len(rows)


def _is_export(sample: Sample) -> bool:
    if "#BO" not in sample.text and "#FORMAT" not in sample.text:
        return False
    starts = any(_BEGIN.match(line) or _EXPORT_START.match(line) for line in sample.lines)
    return starts and (sample.first_line[:1] != "(" or len(sample.first_line.split()[0]) == 1)


def _export_blocks(lines: Iterable[str]) -> Iterator[tuple[_Rows, bool]]:
    rows: _Rows = []
    in_table = False  # the header's lists of tags and editors
    for line in lines:
        line = line.lstrip("\ufeff").strip()
        if rows and (_BEGIN.match(line) or len(rows) > MAX_ROWS):
            yield rows, True
            rows = []
        in_table = line.startswith("#BOT") or (in_table and not line.startswith(("#EOT", "#BOS")))
        if rows or not (in_table or not line or line.startswith(("%%", "#EOT", "#FORMAT"))):
            rows.append(line)
        else:
            yield [line], False
        if rows and _END.match(line):
            yield rows, True
            rows = []
    if rows:
        yield rows, True


def _read_export(rows: _Rows, source: Source) -> str:
    if not (_BEGIN.match(rows[0]) and _END.match(rows[-1])):
        raise BracketError("a sentence in the export format runs from #BOS to #EOS")
    root = Tree(ROOT)
    phrases, leaves, links = {"0": root}, [], []
    for at, row in enumerate(rows[1:-1], 1):
        if not row or row.startswith("%%"):
            continue
        word, label, edge, parent = _export_fields(row, at)
        node = Tree(with_edge(label, edge))
        if not (number := _PHRASE_NUMBER.fullmatch(word)):
            node.word = unescape_word(word)
            leaves.append(node)
        elif phrases.setdefault(number[1], node) is not node:
            raise BracketError(f"the sentence has a second node {word}", at)
        links.append((at, node, parent))
    for at, node, parent in links:
        if parent not in phrases:
            raise BracketError(f"the parent is {parent}, but there is no node #{parent}", at)
        node.parent = phrases[parent]
        node.parent.children.append(node)
    reached = set(map(id, root.subtrees()))
    for at, node, _ in links:
        if id(node) not in reached:
            raise BracketError("the parents form a cycle, and do not lead to the root 0", at)
    return untangle(root, leaves, source) if leaves else FAILED_PARSE


def _export_fields(row: str, at: int) -> tuple[str, str, str, str]:
    """The word, tag, edge and parent. Format 4 has a lemma second; secondary edges come in twos."""
    row = _COMMENT.split(row, 1)[0]
    fields = [field.strip() for field in row.split("\t") if field.strip()]
    if len(fields) < 5:
        fields = row.split()
    word, *rest = fields
    rest = rest[len(fields) % 2 == 0 :]
    if len(rest) < 4 or not rest[3].isdecimal():
        raise BracketError(
            "expected the export format's columns: word, perhaps lemma, tag, morphology, edge and "
            "the parent's number",
            at,
        )
    return word, rest[0], rest[2], rest[3][:20]


def _is_conll_2012(sample: Sample) -> bool:
    fields = sample.first_line.split(None, 6)
    return (
        len(fields) > 5
        and fields[1].isdecimal()
        and fields[2].isdecimal()
        and fields[5].startswith("(")
        and bool(_PARSE_BIT.fullmatch(fields[5]))
    )


def _column_blocks(lines: Iterable[str]) -> Iterator[tuple[_Rows, bool]]:
    rows: _Rows = []
    for line in lines:
        line = line.lstrip("\ufeff").strip()
        is_word = bool(line) and line[0] != "#"
        if rows and (not is_word or len(rows) > MAX_ROWS):
            yield rows, True
            rows = []
        if is_word:
            rows.append(line)
        else:
            yield [line], False
    if rows:
        yield rows, True


def _read_columns(rows: _Rows, source: Source) -> str:
    parts, depth = [], 0
    for at, row in enumerate(rows):
        fields = row.split(None, 6)
        if len(fields) < 6 or not (bit := _PARSE_BIT.fullmatch(fields[5])):
            raise BracketError("expected a piece of a tree, such as (NP*, in the sixth column", at)
        word, tag = fields[3:5]
        if word == "[WORD]":
            raise BracketError("this is a skeleton file, without words. Give the _conll file", at)
        word = word[1:] if word in _SPOKEN_PUNCTUATION else unescape_word(word)
        parts.append(f"{bit[1]} ({escape_label(tag)} {escape_word(word)} ){bit[2]}")
        depth += bit[1].count("(") - len(bit[2])
        is_last = at == len(rows) - 1
        if depth < 0 or (depth == 0) != is_last:
            raise BracketError("unbalanced brackets: a tree ends with its sentence's last word", at)
    return "".join(parts)


EXPORT = Convention(
    "export",
    "this is NEGRA's export format; edge labels become function tags",
    _is_export,
    rewrite_lines=lambda lines, source: _rewrite(_export_blocks(lines), _read_export, source),
    group="notation",
    is_final=True,
)
CONLL_2012 = Convention(
    "conll-2012",
    "these are CoNLL-2012's columns; the words /. /? and /- lose their slash",
    _is_conll_2012,
    rewrite_lines=lambda lines, source: _rewrite(_column_blocks(lines), _read_columns, source),
    group="notation",
    is_final=True,
)
