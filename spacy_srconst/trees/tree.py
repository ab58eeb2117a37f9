"""The tree node. Nothing here recurses, because a tree can be as deep as its sentence is long."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .parse import NO_HEAD, Parse

ROOT = "TOP"


class Tree:
    """A phrase over its `children`, or a leaf: a tag over one `word`.

    `word` is the real text, such as "(" and never "-LRB-". `head_child` is the index of the child
    that heads a phrase, or None where that is not known.
    """

    __slots__ = ("label", "children", "word", "head_child", "parent")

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
        self.parent: Tree | None = None
        for child in self.children:
            child.parent = self

    @property
    def is_leaf(self) -> bool:
        return self.word is not None

    def subtrees(self, label: str | None = None) -> Iterator[Tree]:
        """This node and all below it, leaves included, in pre-order."""
        stack = [self]
        while stack:
            node = stack.pop()
            if label is None or node.label == label:
                yield node
            stack.extend(reversed(node.children))

    def leaves(self) -> list[Tree]:
        return [node for node in self.subtrees() if node.word is not None]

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
        open_phrases: list[int] = []
        heads: list[list[int]] = [[]]  # for each open node, the head words of its children
        for node, entering in self.walk():
            if node is self:
                continue
            if node.is_leaf:
                if entering:
                    heads[-1].append(len(tags))
                    tags.append(node.label)
            elif entering:
                open_phrases.append(len(spans))
                heads.append([])
                labels.append(node.label)
                spans += (len(tags), 0, NO_HEAD)
            else:
                at, below = open_phrases.pop(), heads.pop()
                index = 0 if len(below) == 1 else node.head_child
                head = NO_HEAD if index is None else below[index]
                spans[at + 1 : at + 3] = len(tags), head
                heads[-1].append(head)
        return Parse(tags, labels, spans)

    @staticmethod
    def from_parse(words: Sequence[str], parse: Parse) -> Tree:
        """The tree, under a root, that `parse` gives these words."""
        root = Tree(ROOT)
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
                node = Tree(label)
                attach(node, start, end)
                stack.append((node, end, head))
                phrase = next(phrases, None)
            attach(Tree(tag, word=word), position, position + 1)
        return root

    def __len__(self) -> int:
        return len(self.children)

    def __bool__(self) -> bool:
        return True  # a leaf has no children, but is a tree

    def __iter__(self) -> Iterator[Tree]:
        return iter(self.children)

    def __getitem__(self, index: Any) -> Any:
        return self.children[index]
