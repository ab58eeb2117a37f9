"""The tree node. Nothing here recurses, because a tree can be as deep as its sentence is long."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, TypeVar

from .parse import NO_HEAD, Parse

ROOT = "TOP"

_Node = TypeVar("_Node", bound="Tree")
_Row = tuple[str, str | None, int, int | None]  # label, word, number of children, head child
_Functions = dict[int, tuple[str, ...]]  # by a node's place in pre-order


class Tree:
    """A phrase over its `children`, or a leaf: a tag over one `word`.

    `word` is the real text, such as "(" and never "-LRB-". `head_child` is the index of the child
    that heads a phrase, or None where that is not known. `functions` are the function tags that a
    treebank gives a phrase, such as ("SBJ",).
    """

    __slots__ = ("label", "children", "word", "head_child", "parent", "functions")

    def __init__(
        self,
        label: str,
        children: Iterable[Tree] = (),
        word: str | None = None,
        head_child: int | None = None,
    ) -> None:
        self.label = label
        self.children = list(children)
        self.word = word
        self.head_child = head_child
        self.functions: tuple[str, ...] = ()
        self.parent: Tree | None = None
        for child in self.children:
            child.parent = self

    @property
    def is_leaf(self) -> bool:
        return self.word is not None

    @property
    def is_head(self) -> bool:
        """Whether this is its parent's `head_child`."""
        parent = self.parent
        if parent is None or parent.head_child is None:
            return False
        return parent.children[parent.head_child] is self

    @property
    def head(self) -> Any:
        """The leaf that heads this node, or None where a head on the way down is not known."""
        node = self
        while node.word is None:
            index = 0 if len(node.children) == 1 else node.head_child
            if index is None:
                return None
            node = node.children[index]
        return node

    @property
    def text(self) -> str:
        return " ".join(self.words())

    @property
    def height(self) -> int:
        """The nodes on the longest path down, and the word: 2 for a leaf, as in NLTK."""
        height, level = 0, [self]
        while level:
            height += 1
            has_word = any(node.word is not None for node in level)
            level = [child for node in level for child in node.children]
        return height + has_word

    def subtrees(self, label: str | None = None) -> Iterator[Tree]:
        """This node and all below it, leaves included, in pre-order."""
        stack = [self]
        while stack:
            node = stack.pop()
            if label is None or node.label == label:
                yield node
            if node.children:
                stack += node.children[::-1]

    def leaves(self) -> list[Tree]:
        return [node for node in self.subtrees() if node.word is not None]

    def phrases(self) -> list[Tree]:
        """The nodes below this one that are no leaves, in the order of `to_parse`."""
        return [node for node in self.subtrees() if node.word is None and node is not self]

    def words(self) -> list[str]:
        return [node.word for node in self.subtrees() if node.word is not None]

    def tags(self) -> list[str]:
        return [leaf.label for leaf in self.leaves()]

    def walk(self) -> Iterator[tuple[Tree, bool]]:
        """Every node twice: (node, True) on the way down and (node, False) on the way up."""
        stack = [(self, True)]
        while stack:
            node, entering = stack.pop()
            yield node, entering
            if entering:
                stack.append((node, False))
                stack.extend((child, True) for child in reversed(node.children))

    def to_parse(self) -> Parse:
        """The flat form of everything below this node, which is taken as the root."""
        tags: list[str] = []
        labels: list[str] = []
        spans: list[int] = []
        # The open phrase: its children still to come, its head child, and its place in `spans`.
        head_child: Tree | None = None
        children, at = iter(self.children), 0
        above: list[tuple[Iterator[Tree], Tree | None, int, Tree]] = []
        while True:
            for node in children:
                if node.word is None:
                    above.append((children, head_child, at, node))
                    index = 0 if len(node.children) == 1 else node.head_child
                    head_child = None if index is None else node.children[index]
                    children, at = iter(node.children), len(spans)
                    labels.append(node.label)
                    spans += (len(tags), 0, NO_HEAD)
                    break
                if node is head_child:
                    spans[at + 2] = len(tags)
                tags.append(node.label)
            else:
                if not above:
                    break
                spans[at + 1], head = len(tags), spans[at + 2]
                children, head_child, at, node = above.pop()
                if node is head_child:
                    spans[at + 2] = head
        return Parse(tags, labels, spans)

    @classmethod
    def from_parse(cls: type[_Node], words: Sequence[str], parse: Parse) -> _Node:
        """The tree, under a root, that `parse` gives these words."""
        root = cls(ROOT)
        stack = [(root, len(words), NO_HEAD)]
        phrases = parse.phrases()
        phrase = next(phrases, None)

        def attach(node: Tree, start: int, end: int) -> None:
            parent, _, head = stack[-1]
            if start <= head < end:
                parent.head_child = len(parent.children)
            node.parent = parent
            parent.children.append(node)

        for position, (word, tag) in enumerate(zip(words, parse.tags, strict=True)):
            while stack[-1][1] <= position:
                stack.pop()
            while phrase is not None and phrase[1] == position:
                label, start, end, head = phrase
                node = cls(label)
                attach(node, start, end)
                stack.append((node, end, head))
                phrase = next(phrases, None)
            attach(cls(tag, word=word), position, position + 1)
        return root

    @staticmethod
    def from_string(text: str) -> Tree:
        """Read what `str` wrote. Nothing is cleaned; a root without a label becomes TOP."""
        from .formats.brackets import parse_brackets

        return parse_brackets(text)

    def to_dict(self) -> dict[str, Any]:
        """Nested dicts: `label`, `start` and `end` in words, and `children` or a leaf's `word`."""
        from .formats.exporting import to_dict

        return to_dict(self)

    def to_json(self) -> str:
        """`to_dict()` as JSON, at any depth. The json module stops at about 500 levels."""
        from .formats.exporting import to_json

        return to_json(self)

    def to_nltk(self) -> Any:
        """An `nltk.Tree` with the real words."""
        from .formats.exporting import to_nltk

        return to_nltk(self)

    def pretty(self) -> str:
        """A drawing for the terminal."""
        from .drawing.text import draw_text

        return draw_text(self)

    def to_svg(self) -> str:
        from .drawing.svg import draw_svg

        return draw_svg(self)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def to_latex(self) -> str:
        """A drawing for LaTeX's `forest` package."""
        from .drawing.latex import draw_latex

        return draw_latex(self)

    def search(self, pattern: str) -> Any:
        """The nodes that match a pattern in the notation of Tregex and TGrep2."""
        from .search import search

        return search(self, pattern)

    def base_noun_phrases(self) -> Any:
        from .chunks import base_noun_phrases

        return base_noun_phrases(self)

    def clauses(self) -> Any:
        from .chunks import clauses

        return clauses(self)

    def copy(self) -> Tree:
        """Plain new nodes for this one and all below it, without a parent."""
        return _rebuild(self._rows(), self._functions())

    def _rows(self) -> list[_Row]:
        return [(n.label, n.word, len(n.children), n.head_child) for n in self.subtrees()]

    def _functions(self) -> _Functions:
        return {i: node.functions for i, node in enumerate(self.subtrees()) if node.functions}

    def _outline(self) -> Iterator[tuple[str, str | None, int]]:
        return ((node.label, node.word, len(node.children)) for node in self.subtrees())

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._rows(), self._functions())

    def __eq__(self, other: object) -> bool:
        """The same labels, words and shape. Heads, function tags and parents are not compared."""
        if not isinstance(other, Tree):
            return NotImplemented
        return self is other or all(
            ours == theirs for ours, theirs in zip_longest(self._outline(), other._outline())
        )

    def __hash__(self) -> int:
        return hash(tuple(self._outline()))

    def __str__(self) -> str:
        from .formats.brackets import format_tree

        return format_tree(self)

    def __repr__(self) -> str:
        return str(self)

    def __len__(self) -> int:
        return len(self.children)

    def __bool__(self) -> bool:
        return True  # a leaf has no children, but is a tree

    def __iter__(self) -> Iterator[Tree]:
        return iter(self.children)

    def __getitem__(self, index: Any) -> Any:
        """A child, a slice of the children, or with a tuple the node at the end of that path."""
        if not isinstance(index, tuple):
            return self.children[index]
        node = self
        for step in index:
            node = node.children[step]
        return node


def _rebuild(rows: Sequence[_Row], functions: _Functions | None = None) -> Tree:
    """The tree whose nodes these are, in pre-order. Pickles name this function."""
    built: list[Tree] = []
    for label, word, count, head_child in reversed(rows):
        built.append(Tree(label, [built.pop() for _ in range(count)], word, head_child))
    if functions:
        for place, node in enumerate(built[0].subtrees()):
            node.functions = functions.get(place, ())
    return built[0]
