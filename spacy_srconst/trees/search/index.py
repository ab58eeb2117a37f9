"""A tree as numbered nodes, which is what patterns are matched against."""

from functools import cached_property

from ..heads import HeadRules, guess_head_rules
from ..tree import Tree

NO_NODE = -1


class Index:
    """Nodes are numbered in pre-order. As in Tregex, a word is a node: its tag's only child.

    The nodes below `n` are those in `range(n + 1, after[n])`. For a word, `trees` has its leaf.
    """

    def __init__(self, tree: Tree, head_rules: HeadRules | None = None) -> None:
        self._head_rules = head_rules
        self.trees: list[Tree] = []
        self.labels: list[str] = []
        self.parent: list[int] = []
        self.children: list[list[int]] = []
        stack = [(tree, NO_NODE)]
        while stack:
            node, parent = stack.pop()
            number = len(self.trees)
            if parent != NO_NODE:
                self.children[parent].append(number)
            if node.word is None:
                self.trees.append(node)
                self.labels.append(node.label)
                self.parent.append(parent)
                self.children.append([])
                stack += [(child, number) for child in reversed(node.children)]
            else:
                self.trees += (node, node)
                self.labels += (node.label, node.word)
                self.parent += (parent, number)
                self.children += ([number + 1], [])
        self.size = len(self.trees)

    @cached_property
    def everything(self) -> set[int]:
        return set(range(self.size))

    @cached_property
    def functions(self) -> list[tuple[str, ...]]:
        """A tree whose model gives no function tags is searched as one that has none."""
        return [() if tree.word is not None else tree._functions for tree in self.trees]

    @cached_property
    def after(self) -> list[int]:
        """The next node in pre-order that is not below this one, or `size`."""
        after = list(range(1, self.size + 1))
        for node in reversed(range(self.size)):
            if self.children[node]:
                after[node] = after[self.children[node][-1]]
        return after

    @cached_property
    def before(self) -> list[int]:
        """The highest node that ends just where this one starts, or NO_NODE."""
        before = [NO_NODE] * self.size
        for node, children in enumerate(self.children):
            previous = before[node]
            for child in children:
                before[child], previous = previous, child
        return before

    @cached_property
    def place(self) -> list[int]:
        """Each node's position among its sisters."""
        place = [0] * self.size
        for children in self.children:
            for position, child in enumerate(children):
                place[child] = position
        return place

    @cached_property
    def words(self) -> list[int]:
        return [node for node in range(self.size) if not self.children[node]]

    @cached_property
    def head(self) -> list[int]:
        """Each node's head child, or NO_NODE for a word. The tree itself is left as it is."""
        nodes = list(zip(self.trees, self.children, strict=True))
        if any(len(children) > 1 and tree.head_child is None for tree, children in nodes):
            copy = self.trees[0].copy()
            (self._head_rules or guess_head_rules([copy])).mark(copy)
            nodes = list(zip(Index(copy).trees, self.children, strict=True))
        return [children[tree.head_child or 0] if children else NO_NODE for tree, children in nodes]
