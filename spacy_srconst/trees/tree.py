"""The tree node. Nothing here recurses, because a tree can be as deep as its sentence is long."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Any, TypeVar

from ..errors import SrconstError
from .parse import NO_HEAD, Details, Parse, details_of, with_details

ROOT = "TOP"

_Node = TypeVar("_Node", bound="Tree")
_Row = tuple[str, str | None, int, int | None]  # label, word, number of children, head child
_Functions = dict[int, tuple[str, ...]]  # by a node's place in pre-order


class Tree:
    """A phrase over its `children`, or a leaf: a tag over one `word`.

    `word` is the real text, such as "(" and never "-LRB-". `head_child` is the index of the child
    that heads a phrase, or None where that is not known.

    Methods that write a tree take `functions`, to show NP-SBJ for NP, and `probabilities`.
    """

    __slots__ = ("label", "children", "word", "head_child", "parent", "_functions", "_probability")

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
        self._functions: tuple[str, ...] = ()
        self._probability: float | None = None
        self.parent: Tree | None = None
        for child in self.children:
            child.parent = self

    @property
    def functions(self) -> tuple[str, ...]:
        """A phrase's function tags, such as ("SBJ",)."""
        if self._probability is None and not self._functions:
            self._note_missing("functions")
        return self._functions

    @functions.setter
    def functions(self, functions: tuple[str, ...]) -> None:
        self._functions = functions

    @property
    def probability(self) -> float | None:
        """The chance that a phrase's bracket or a leaf's tag is right. None if no model says."""
        if self._probability is None:
            self._note_missing("probability")
        return self._probability

    @probability.setter
    def probability(self, probability: float | None) -> None:
        self._probability = probability

    def _note_missing(self, name: str) -> None:
        """A treebank's tree may lack either. The nodes of a Doc raise an error here."""

    @property
    def full_label(self) -> str:
        """The label with its function tags: NP-SBJ."""
        return "-".join((self.label, *self.functions))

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
        parse = Parse(tags, labels, spans)
        return parse if self._probability is None else with_details(parse, self._details())

    def _details(self) -> Details | None:
        phrases = self.phrases()
        of_phrases: list[Any] = [node._probability for node in phrases]
        of_tags: list[Any] = [node._probability for node in self.leaves() if node is not self]
        if None in of_phrases or None in of_tags:
            return None
        return Details(["-".join(node._functions) for node in phrases], of_phrases, of_tags)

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
        if details := details_of(parse):
            root._take_details(details)
        return root

    def _take_details(self, details: Details) -> None:
        self._probability = 1.0
        nodes = list(self.subtrees())[1:]
        phrases = [node for node in nodes if node.word is None]
        for node, functions, probability in zip(phrases, *details[:2], strict=True):
            node._functions, node._probability = _split_functions(functions), float(probability)
        leaves = [node for node in nodes if node.word is not None]
        for node, probability in zip(leaves, details.tag_probabilities, strict=True):
            node._probability = float(probability)

    @staticmethod
    def from_string(text: str, *, functions: bool = False) -> Tree:
        """Read what `to_string` wrote. No node is removed; a root without a label becomes TOP.

        With `functions`, NP-SBJ is an NP with a function tag, and otherwise just a label.
        """
        from .formats.brackets import parse_brackets

        return parse_brackets(text, functions)

    @staticmethod
    def from_nltk(tree: Any, *, functions: bool = False) -> Tree:
        """Read an `nltk.Tree`, whose words each have a tag. `functions` is as in `from_string`."""
        from .formats.from_nltk import from_nltk

        return from_nltk(tree, functions)

    def to_string(self, *, functions: bool = False) -> str:
        """One line of brackets, as from `str`."""
        from .formats.brackets import format_tree

        return format_tree(self, functions)

    def to_dict(self, *, functions: bool = False, probabilities: bool = False) -> dict[str, Any]:
        """Nested dicts: `label`, `start` and `end` in words, and `children` or a leaf's `word`."""
        from .formats.exporting import to_dict

        return to_dict(self, functions, probabilities)

    def to_json(self, *, functions: bool = False, probabilities: bool = False) -> str:
        """`to_dict()` as JSON, at any depth. The json module stops at about 500 levels."""
        from .formats.exporting import to_json

        return to_json(self, functions, probabilities)

    def to_nltk(self, *, functions: bool = False, probabilities: bool = False) -> Any:
        """An `nltk.Tree` with the real words, or with `probabilities` a `ProbabilisticTree`."""
        from .formats.exporting import to_nltk

        return to_nltk(self, functions, probabilities)

    def pretty(self, *, functions: bool = False, probabilities: bool = False) -> str:
        """A drawing for the terminal."""
        from .drawing.text import draw_text

        return draw_text(self, functions=functions, probabilities=probabilities)

    def to_svg(self, *, functions: bool = False, probabilities: bool = False) -> str:
        from .drawing.svg import draw_svg

        return draw_svg(self, functions=functions, probabilities=probabilities)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def to_latex(self, *, functions: bool = False, probabilities: bool = False) -> str:
        """A drawing for LaTeX's `forest` package."""
        from .drawing.latex import draw_latex

        return draw_latex(self, functions=functions, probabilities=probabilities)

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
        return _rebuild(*self._contents())

    def binarized(self, direction: str = "head") -> Tree:
        """A copy in which no node has over two children. The new nodes in an NP are NP*.

        They grow outwards from the head, or branch to the "left" or "right". A phrase whose head
        is not known branches right.
        """
        from .binarising import binarise

        return binarise(self, direction)

    def _contents(self) -> tuple[Any, ...]:
        """The arguments of `_rebuild`."""
        nodes = list(self.subtrees())
        rows = [(n.label, n.word, len(n.children), n.head_child) for n in nodes]
        functions = {i: node._functions for i, node in enumerate(nodes) if node._functions}
        probabilities = [node._probability for node in nodes]
        if probabilities.count(None) == len(nodes):
            return rows, functions
        return rows, functions, probabilities

    def _outline(self) -> Iterator[tuple[str, str | None, int]]:
        return ((node.label, node.word, len(node.children)) for node in self.subtrees())

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, self._contents()

    def __eq__(self, other: object) -> bool:
        """The same labels, words and shape. Nothing else is compared, not even function tags."""
        if not isinstance(other, Tree):
            return NotImplemented
        return self is other or all(
            ours == theirs for ours, theirs in zip_longest(self._outline(), other._outline())
        )

    def __hash__(self) -> int:
        return hash(tuple(self._outline()))

    def __str__(self) -> str:
        return self.to_string()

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


def require_probability(node: Tree) -> float:
    """For a drawing or an export that was asked to show it."""
    probability = node.probability
    if probability is None:
        raise SrconstError(
            f"this {node.label[:40]} node has no probability. Only the trees of a neural model have"
            " them, and brackets do not keep them. Leave out probabilities=True."
        )
    return probability


@lru_cache(maxsize=4096)
def _split_functions(joined: str) -> tuple[str, ...]:
    return tuple(joined.split("-")) if joined else ()


def _rebuild(
    rows: Sequence[_Row],
    functions: _Functions | None = None,
    probabilities: Sequence[float | None] = (),
) -> Tree:
    """The tree whose nodes these are, in pre-order. Pickles name this function."""
    built: list[Tree] = []
    for label, word, count, head_child in reversed(rows):
        built.append(Tree(label, [built.pop() for _ in range(count)], word, head_child))
    if functions:
        for place, node in enumerate(built[0].subtrees()):
            node._functions = functions.get(place, ())
    for probability, node in zip(probabilities, built[0].subtrees(), strict=False):
        node._probability = probability
    return built[0]
