"""Tree nodes that know their Doc. They are built from the stored records when first asked for."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, cast

from spacy.attrs import IDX, ORTH
from spacy.tokens import Doc, Span, Token

from ..errors import SrconstError
from ..trees.alignment import crop, regroup, word_ends
from ..trees.parse import ADDED_PHRASE, NO_DETAILS, Parse, details_of
from ..trees.tree import ROOT, Tree
from . import storage

FRAGMENT = "FRAG"


class MissingDetailsError(SrconstError, AttributeError):
    """Also an AttributeError, so that `hasattr`, `getattr` and debuggers can ask."""


class Node(Tree):
    """A node over the tokens `doc[start:end]`. A sentence's top node has the parser's `score`."""

    __slots__ = ("doc", "start", "end", "score", "_start_char", "_end_char")

    doc: Doc
    start: int
    end: int
    score: float | None
    _start_char: int
    _end_char: int

    @property
    def span(self) -> Span:
        if self.parent is None:
            return self.doc[:]
        span = self.doc[self.start : self.end]
        if (span.start_char, span.end_char) == (self._start_char, self._end_char):
            return span
        moved = self.doc.char_span(self._start_char, self._end_char)
        if moved is None:
            raise SrconstError(
                f"the Doc was retokenised after this {self.label} node was read, and it now starts"
                " or ends inside a token. Read doc._.parse_tree again."
            )
        return moved

    @property
    def text(self) -> str:
        return self.span.text

    @property
    def head(self) -> Token | None:
        """The head word. A root over several sentences has none."""
        leaf = super().head
        return None if leaf is None else leaf.span[-1]

    def _note_missing(self, name: str) -> None:
        raise MissingDetailsError(f"this {self.label} node has no `{name}`: {NO_DETAILS}")


class _Sentence(NamedTuple):
    positions: Sequence[int]  # of the tokens that are its words
    parses: Sequence[Parse]


class Index:
    """The nodes of a Doc, for its tokens as they are now."""

    def __init__(self, doc: Doc, records: Sequence[storage.Record]) -> None:
        self.doc = doc
        keys, self._starts = doc.to_array([ORTH, IDX]).T.tolist()
        self._words = [doc.vocab.strings[key] for key in keys]
        self._ends = [at + len(word) for at, word in zip(self._starts, self._words, strict=True)]
        self._sentences = {each.positions[0]: each for each in self._align(records)}
        self._firsts = list(self._sentences)
        self.root = self._root([self._build(each, 0) for each in self._sentences.values()])

    @cached_property
    def _outermost(self) -> dict[tuple[int, int], Node]:
        nodes = cast(list[Node], list(self.root.subtrees()))
        return {(node.start, node.end): node for node in nodes[:0:-1]}

    def fits(self, text: Doc | Span) -> bool:
        """Whether the tokens are unchanged. For a Span, this looks only at its two ends."""
        if len(self.doc) != len(self._starts):
            return False
        if isinstance(text, Doc):
            return bool(text.to_array(IDX).tolist() == self._starts)
        return len(text) == 0 or (
            self._starts[text.start] == text.start_char
            and self._ends[text.end - 1] == text.end_char
        )

    def find(self, span: Span) -> Node | None:
        """The outermost node below the root over this span, less any white space at its ends."""
        start, end = span.start, span.end
        while start < end and self._words[start].isspace():
            start += 1
        while start < end and self._words[end - 1].isspace():
            end -= 1
        return self._outermost.get((start, end))

    def sentences(self, span: Span) -> list[Node]:
        """The top nodes of the sentences in or around this span."""
        first = max(bisect_right(self._firsts, span.start) - 1, 0)
        return cast(list[Node], self.root.children[first : bisect_left(self._firsts, span.end)])

    def candidates(self, top: Node) -> list[Node]:
        """A sentence's top node and its rivals, each of which gets a root of its own."""
        sentence = self._sentences[top.start]
        rivals = [self._build(sentence, rank) for rank in range(1, len(sentence.parses))]
        for rival in rivals:
            self._root([rival])
        return [top, *rivals]

    def _root(self, tops: list[Node]) -> Node:
        root = Node(ROOT, tops)
        root.doc, root.start, root.end, root.score = self.doc, 0, len(self.doc), None
        if not tops or any(top._probability is not None for top in tops):
            root.probability = 1.0
        return root

    def _build(self, sentence: _Sentence, rank: int) -> Node:
        positions, parse = sentence.positions, sentence.parses[rank]
        root = Node.from_parse([self._words[position] for position in positions], parse)
        top = root.children[0] if len(root) == 1 else Node(FRAGMENT, root.children, head_child=0)
        if len(root) > 1 and details_of(parse):
            top.probability = ADDED_PHRASE
        nodes: list[Any] = list(top.subtrees())
        doc, starts, ends, remaining = self.doc, self._starts, self._ends, list(positions)
        for node in reversed(nodes):  # children first
            if children := node.children:
                start, end = children[0].start, children[-1].end
            else:
                start = remaining.pop()
                end = start + 1
            node.doc, node.start, node.end, node.score = doc, start, end, None
            node._start_char, node._end_char = starts[start], ends[end - 1]
        nodes[0].score = parse.score
        return nodes[0]

    def _align(self, records: Sequence[storage.Record]) -> Iterator[_Sentence]:
        position_at = {offset: position for position, offset in enumerate(self._starts)}
        text = None
        done = 0
        for record in records:
            positions: list[Any] = [position_at.get(offset) for offset in record.offsets]
            if None not in positions and [self._words[p] for p in positions] == list(record.words):
                sentence: _Sentence | None = _Sentence(positions, record.parses)
            else:
                text = text or self.doc.text
                sentence = self._follow(record, text)
            if sentence is not None and sentence.positions[0] >= done:
                done = sentence.positions[-1] + 1
                yield sentence

    def _follow(self, record: storage.Record, text: str) -> _Sentence | None:
        """A record whose Doc was since cut or retokenised. None if it is of some other text."""
        first, last = bisect_left(record.offsets, 0), bisect_left(record.offsets, len(text))
        words, offsets = record.words[first:last], record.offsets[first:last]
        if not words or not all(map(text.startswith, words, offsets)):
            return None
        start = bisect_right(self._ends, offsets[0])
        end = bisect_left(self._starts, offsets[-1] + len(words[-1]))
        positions = [p for p in range(start, end) if not self._words[p].isspace()]
        tokens = [self._words[p] for p in positions]
        if word_ends(words)[-1] != word_ends(tokens)[-1]:
            raise SrconstError(
                "the Doc was retokenised after parsing, and a merged token crosses an end of the"
                f" sentence {' '.join(words[:10])!r}. Put the component after the one that merges"
                " tokens, or run it again."
            )
        parses = [regroup(crop(parse, first, last), words, tokens) for parse in record.parses]
        return _Sentence(positions, parses)


def index_of(text: Doc | Span) -> Index | None:
    """The nodes of this text's Doc, or None if it is not parsed."""
    doc = text.doc
    cache = storage.cache(doc)
    index = cache.get("index")
    if index is None or not index.fits(text):
        records = storage.load(doc)
        index = cache["index"] = None if records is None else Index(doc, records)
    return index
