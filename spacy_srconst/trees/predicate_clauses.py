"""Where to cut a sentence of another treebank than Penn's, so that each piece has one predicate.

As in `finite_clauses`, there is one cut between the predicates of two different clauses:

    El hombre que llamó | es médico, | pero dijo | que se había jubilado.
"""

from collections.abc import Iterator
from itertools import pairwise, takewhile

from .formats.cleaning import is_among, split_label
from .label_sets import LabelSet
from .tree import Tree

# The universal tags of words that go with the clause after them, and with the one before.
_LEADING = frozenset({"ADP", "SCONJ", "CCONJ", "PUNCT"})
_TRAILING = frozenset({"ADP", "SCONJ", "PART", "PUNCT"})


def clause_starts(top: Tree, labels: LabelSet) -> list[Tree]:
    """The leaf with which each piece but the first starts."""
    sentence = _Sentence(top, labels)
    return [
        sentence.leaves[sentence.cut(first, second)]
        for first, second in pairwise(sentence.predicates)
        if sentence.clause_of[id(first)] is not sentence.clause_of[id(second)]
    ]


class _Sentence:
    def __init__(self, top: Tree, labels: LabelSet) -> None:
        self.labels, self.clauses = labels, labels.clauses | labels.introduced
        self.leaves: list[Tree] = []
        self.predicates: list[Tree] = []
        self.finite: set[int] = set()  # the ids of the clauses that have a predicate
        # By the id of a node: its words are leaves[start:end]. In an uncut phrase it has no clause.
        self.start: dict[int, int] = {}
        self.end: dict[int, int] = {}
        self.clause_of: dict[int, Tree | None] = {}
        for node, is_entering in top.walk():
            if not is_entering:
                self.end[id(node)] = len(self.leaves)
                continue
            self.start[id(node)] = len(self.leaves)
            clause = self.clause_of.get(id(node.parent), top)
            if is_among(node, labels.uncut):
                clause = None
            elif clause is not None and is_among(node, self.clauses):
                clause = node
            self.clause_of[id(node)] = clause
            if node.is_leaf:
                self.leaves.append(node)
                if clause is not None and split_label(node.label)[0] in labels.predicates:
                    self.predicates.append(node)
                    self.finite.add(id(clause))
        if labels.verbless:
            self._add_verbless(top)

    def _add_verbless(self, top: Tree) -> None:
        """In "Cuacanya bagus", the first word of the last phrase stands for the predicate."""
        for clause in top.subtrees():
            if id(clause) in self.finite or not is_among(clause, self.clauses):
                continue
            parts = [x for x in clause.children if is_among(x, self.labels.verbless)]
            if any(is_among(part, self.labels.noun_phrases) for part in parts[:-1]):
                first = self.leaves[self.start[id(parts[-1])]]
                if self.clause_of[id(first)] is clause:
                    self.predicates.append(first)
                    self.finite.add(id(clause))
        self.predicates.sort(key=lambda leaf: self.start[id(leaf)])

    def cut(self, first: Tree, second: Tree) -> int:
        """After the clauses that end between two predicates, or else before those that start."""
        low, high = self.start[id(first)], self.start[id(second)]
        ending = list(takewhile(lambda node: self.end[id(node)] <= high, _upwards(first)))
        if clauses := [node for node in ending if is_among(node, self.clauses)]:
            end, limit = self.end[id(clauses[-1])], self.end[id(ending[-1])]
            while end < limit and self._is_beside(self.leaves[end], end - 1, _TRAILING):
                end += 1
            return end
        starting = takewhile(lambda node: self.start[id(node)] > low, _upwards(second))
        start = min((self.start[id(x)] for x in starting if self._is_finite(x)), default=high)
        while start - 1 > low and self._is_beside(self.leaves[start - 1], start, _LEADING):
            start -= 1
        return start

    def _is_finite(self, node: Tree) -> bool:
        return id(node) in self.finite or is_among(node, self.labels.introduced)

    def _is_beside(self, leaf: Tree, neighbour: int, kinds: frozenset[str]) -> bool:
        """Whether a word is of these kinds, and in no phrase that parts it from its neighbour."""
        sizes = ((self.start[id(node)], self.end[id(node)]) for node in _upwards(leaf))
        apart = takewhile(lambda size: not size[0] <= neighbour < size[1], sizes)
        *_, (start, end) = apart
        return all(self.labels.kind(word) in kinds for word in self.leaves[start:end])


def _upwards(node: Tree | None) -> Iterator[Tree]:
    while node is not None:
        yield node
        node = node.parent
