"""What a pattern says about a node, and how that is checked.

Matching has two stages. `select` finds the nodes that can meet a condition, a whole set at a
time; unless parts of the pattern refer to each other, that is the answer. `solve` then tries one
node, backtracking among the selected nodes, to give the names their values.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from ...errors import SrconstError
from ..heads import HeadRules
from ..tree import Tree
from .index import Index
from .labels import Expression, LabelTest
from .relations import ANYWHERE, Nodes, Relation

MAX_STEPS = 1_000_000  # of backtracking in one tree, beyond STEPS_A_NODE for each of its nodes
STEPS_A_NODE = 5

Bindings = dict[str, Any]  # a name's node, or under "%name" a variable's text


class Matcher(Index):
    """An index, with what has been found in it so far."""

    def __init__(self, tree: Tree, head_rules: HeadRules | None) -> None:
        super().__init__(tree, head_rules)
        self._selected: dict[Condition, Nodes] = {}
        self._steps_left: float = MAX_STEPS + STEPS_A_NODE * self.size

    def select(self, condition: "Condition") -> Nodes:
        """The set is shared: do not change it."""
        if condition not in self._selected:
            self._selected[condition] = condition.select(self)
        return self._selected[condition]

    def solve(self, condition: "Condition", node: int, bound: Bindings) -> Iterator[Bindings]:
        self.spend(1)
        if node not in self.select(condition):
            return iter(())
        return condition.solve(self, node, bound) if condition.has_names else iter([bound])

    def spend(self, steps: float) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise SrconstError(
                f"the pattern's named nodes can be chosen in too many ways (over {MAX_STEPS:,} "
                "steps in one tree). Name fewer nodes, use nearer relations than .. and <<, or "
                "search one sentence at a time."
            )


class Condition:
    """As it is, the condition that every node meets."""

    has_names = False

    def select(self, matcher: Matcher) -> Nodes:
        """All nodes that meet the condition and, if it has names, perhaps some that do not."""
        return matcher.everything

    def solve(self, matcher: Matcher, node: int, bound: Bindings) -> Iterator[Bindings]:
        """Each way to extend `bound` so that a selected node meets the condition."""
        yield bound


class Label(Condition):
    """The node passes one of the tests."""

    def __init__(self, tests: Collection[LabelTest]) -> None:
        self.tests = tests
        self._sees_functions = any(test.sees_functions for test in tests)

    def accepts(self, label: str, functions: tuple[str, ...] = ()) -> bool:
        return any(test(label, functions) for test in self.tests)

    def select(self, matcher: Matcher) -> Nodes:
        if self._sees_functions:
            pairs = list(zip(matcher.labels, matcher.functions, strict=True))
            passing = {pair for pair in set(pairs) if self.accepts(*pair)}
            return {node for node, pair in enumerate(pairs) if pair in passing}
        accepted = set(filter(self.accepts, set(matcher.labels)))
        return {node for node, label in enumerate(matcher.labels) if label in accepted}


class Named(Condition):
    """`=name`. Where the name has its node already, this must be that node."""

    has_names = True

    def __init__(self, name: str, defines: bool) -> None:
        self.name, self.defines = name, defines

    def solve(self, matcher: Matcher, node: int, bound: Bindings) -> Iterator[Bindings]:
        if bound.get(self.name) == node:
            yield bound
        elif self.defines and self.name not in bound:
            yield {**bound, self.name: node}


class LabelOf(Condition):
    """`~name`: the same label as the named node has."""

    has_names = True

    def __init__(self, name: str) -> None:
        self.name = name

    def solve(self, matcher: Matcher, node: int, bound: Bindings) -> Iterator[Bindings]:
        if self.name in bound and matcher.labels[bound[self.name]] == matcher.labels[node]:
            yield bound


class Variable(Condition):
    """`/regex/#1%name`: a group that must have the same text wherever the name is used."""

    has_names = True

    def __init__(self, expression: Expression, group: int, name: str) -> None:
        self.expression, self.group, self.key = expression, group, f"%{name}"

    def solve(self, matcher: Matcher, node: int, bound: Bindings) -> Iterator[Bindings]:
        match = self.expression(matcher.labels[node], matcher.functions[node])
        if match and bound.get(self.key, match[self.group]) == match[self.group]:
            yield {**bound, self.key: match[self.group]}


class Related(Condition):
    """The node stands in `relation` to one that meets `target`."""

    def __init__(self, relation: Relation, target: Condition) -> None:
        self.relation, self.target, self.has_names = relation, target, target.has_names

    def select(self, matcher: Matcher) -> Nodes:
        return self.relation.backward(matcher, matcher.select(self.target))

    def solve(self, matcher: Matcher, node: int, bound: Bindings) -> Iterator[Bindings]:
        first = self.target.parts[0] if isinstance(self.target, All) else self.target
        if self.relation is ANYWHERE and isinstance(first, Named):
            others = {bound[first.name]} if first.name in bound else set()  # no need to look
        else:
            others = self.relation.forward(matcher, {node})
        matcher.spend(len(others) / 10)  # a set's member costs far less than a step
        for other in sorted(others & matcher.select(self.target)):
            yield from matcher.solve(self.target, other, bound)


class All(Condition):
    def __init__(self, parts: Sequence[Condition]) -> None:
        self.parts = parts
        self._named_parts = [part for part in parts if part.has_names]
        self.has_names = bool(self._named_parts)

    def select(self, matcher: Matcher) -> Nodes:
        nodes = matcher.select(self.parts[0])
        for part in self.parts[1:]:
            if nodes:
                nodes = nodes & matcher.select(part)
        return nodes

    def solve(self, matcher: Matcher, node: int, bound: Bindings) -> Iterator[Bindings]:
        stack = [iter([bound])]
        while stack:
            extended = next(stack[-1], None)
            if extended is None:
                stack.pop()
            elif len(stack) > len(self._named_parts):
                yield extended
            else:
                stack.append(matcher.solve(self._named_parts[len(stack) - 1], node, extended))


class Either(Condition):
    def __init__(self, parts: Sequence[Condition]) -> None:
        self.parts, self.has_names = parts, any(part.has_names for part in parts)

    def select(self, matcher: Matcher) -> Nodes:
        return set().union(*map(matcher.select, self.parts))

    def solve(self, matcher: Matcher, node: int, bound: Bindings) -> Iterator[Bindings]:
        for part in self.parts:
            yield from matcher.solve(part, node, bound)


class Not(Condition):
    def __init__(self, part: Condition) -> None:
        self.part, self.has_names = part, part.has_names

    def select(self, matcher: Matcher) -> Nodes:
        if self.has_names:
            return matcher.everything
        return matcher.everything - matcher.select(self.part)

    def solve(self, matcher: Matcher, node: int, bound: Bindings) -> Iterator[Bindings]:
        if next(matcher.solve(self.part, node, bound), None) is None:
            yield bound


class Maybe(Condition):
    """`?`: always met, and names its nodes where it can."""

    def __init__(self, part: Condition) -> None:
        self.part, self.has_names = part, part.has_names

    def solve(self, matcher: Matcher, node: int, bound: Bindings) -> Iterator[Bindings]:
        solutions = matcher.solve(self.part, node, bound)
        yield next(solutions, bound)
        yield from solutions
