"""A pattern that has been read, and its matches."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ..heads import HeadRules
from ..tree import Tree
from .conditions import Matcher
from .syntax import PatternReader


class Match(NamedTuple):
    """The node that the pattern's first description matched, and the nodes that it named."""

    node: Tree
    named: dict[str, Tree]


class Pattern:
    """A search pattern. The node given to `search` or `matches` is taken as the whole tree.

    `head_rules` serve phrases whose head is not known; without them, the built-in rules that
    best fit each tree are used. Where a word matches, its leaf stands for it.
    """

    def __init__(self, text: str, head_rules: HeadRules | None = None) -> None:
        reader = PatternReader(text)
        self._condition = reader.read()
        self._is_linked = reader.is_linked
        self.text = text
        self.names = tuple(reader.names)
        self.head_rules = head_rules

    def search(self, tree: Tree) -> list[Tree]:
        """The nodes that match, each once, in pre-order."""
        matcher = Matcher(tree, self.head_rules)
        nodes = sorted(matcher.select(self._condition))
        if self._is_linked:
            nodes = [
                node
                for node in nodes
                if next(matcher.solve(self._condition, node, {}), None) is not None
            ]
        return list({id(matcher.trees[node]): matcher.trees[node] for node in nodes}.values())

    def matches(self, tree: Tree) -> Iterator[Match]:
        """A match for each node that matches, and for each way to choose the named nodes."""
        matcher = Matcher(tree, self.head_rules)
        trees = matcher.trees
        seen: set[tuple[int, ...]] = set()
        for node in sorted(matcher.select(self._condition)):
            if trees[node] is not trees[node - 1]:  # a word is one match with its tag
                seen.clear()
            for bound in matcher.solve(self._condition, node, {}):
                named = {name: trees[bound[name]] for name in self.names if name in bound}
                key = (id(trees[node]), *(id(named.get(name)) for name in self.names))
                if key not in seen:
                    seen.add(key)
                    yield Match(trees[node], named)

    def __reduce__(self) -> tuple[type, tuple[str, HeadRules | None]]:
        return Pattern, (self.text, self.head_rules)

    def __repr__(self) -> str:
        return f"Pattern({self.text!r})"


_read_pattern = lru_cache(maxsize=256)(Pattern)


def search(tree: Tree, pattern: str | Pattern) -> list[Tree]:
    """The nodes of `tree` that match, each once, in pre-order."""
    return (pattern if isinstance(pattern, Pattern) else _read_pattern(pattern)).search(tree)
