"""Reads a pattern in the notation of Tregex and TGrep2. docs/search.md describes it.

pattern    = (macro | segments) (";" (macro | segments))*
segments   = choice (":" choice)*
choice     = chain ("|" chain)*
chain      = node relations?
node       = "(" choice ")" | "!"? labels ("=" name)? | "=" name | "~" name
relations  = relation ("&"? relation)* ("|" relations)?
relation   = ("!" | "?") relation | "[" relations "]" | "(" relations ")" | operator node
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from .conditions import (
    All,
    Condition,
    Either,
    Label,
    LabelOf,
    Matcher,
    Maybe,
    Named,
    Not,
    Related,
    Variable,
)
from .labels import LABEL_START, LITERAL, Expression, LabelTest, read_labels
from .relations import ANYWHERE, CHILD, SAME, Relation, find_relation, nth_child
from .scanner import Scanner

MAX_LENGTH = 20_000  # characters
MAX_NESTING = 30

_NAME = r"\w+"
_OPERATOR = r"==|~|[<>]+(?:-?[0-9]+|[-,`':#])?|[$%][-+.,]*|[.,]+"
# `(~name` opens a node and `(~ A` a relation.
_RELATION_START = r"[\s!?(\[]*(?:[<>$%.,]|==|~(?!\w))"


class PatternReader(Scanner):
    """`read` gives the condition. `is_linked` then says if parts of it refer to each other."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.names: list[str] = []
        self.is_linked = False
        self._in_scope: set[str] = set()
        self._macros: dict[str, frozenset[LabelTest]] = {}
        self._depth = self._negations = 0

    def read(self) -> Condition:
        if len(self.text) > MAX_LENGTH:
            raise self.error(f"a pattern may have {MAX_LENGTH:,} characters", MAX_LENGTH)
        patterns: list[Condition] = []
        while not (patterns and self.sees("$")):
            if macro := self.take(rf"@\s+({LITERAL})"):
                self._macros[macro[1]] = read_labels(self, self._macros)
            else:
                self._in_scope.clear()
                patterns.append(self._segments())
            if self.sees(r"[)\]}]"):
                raise self.error("this bracket closes nothing")
            self.expect(";|$", "a relation such as < or $")
        return _combine(Either, patterns)

    def _segments(self) -> Condition:
        parts = [self._choice()]
        while self.take(":"):
            parts.append(Related(ANYWHERE, self._choice()))
        return _combine(All, parts)

    def _choice(self) -> Condition:
        return self._alternatives(self._chain, r"\|")

    def _chain(self) -> Condition:
        node = self._node()
        return All([node, self._relations()]) if self.sees(_RELATION_START) else node

    def _relations(self) -> Condition:
        return self._alternatives(self._conjunction, rf"\|(?={_RELATION_START})")

    def _alternatives(self, read: Callable[[], Condition], bar: str) -> Condition:
        """Each alternative may give a name anew without that linking them."""
        before = self._in_scope
        parts: list[Condition] = []
        after = set(before)
        while not parts or self.take(bar):
            self._in_scope = set(before)
            parts.append(read())
            after |= self._in_scope
        self._in_scope = after
        return _combine(Either, parts)

    def _conjunction(self) -> Condition:
        parts = [self._relation()]
        while self.take("&") or self.sees(_RELATION_START):
            parts.append(self._relation())
        return _combine(All, parts)

    def _relation(self) -> Condition:
        if sign := self.take("[!?]"):
            if sign[0] == "!":
                modified: Not | Maybe = self._negated(self._relation)
            else:
                with self._nested():
                    modified = Maybe(self._relation())
            if isinstance(modified.part, Maybe if sign[0] == "!" else Not):
                raise self.error(
                    "a relation cannot be both negated and optional. Drop the ! or the ?",
                    sign.start(),
                )
            return modified
        if self.sees(r"[\[(]"):
            return self._bracketed(self._relations)
        if self.take(r"<\.\.\."):
            return self._all_children()
        relation = self._operator()
        return Related(relation, self._node())

    def _operator(self) -> Relation:
        operator = self.expect(_OPERATOR, "a relation such as < or $")
        relation = find_relation(operator[0])
        if relation is None:
            raise self.error(
                f"there is no relation {operator[0][:20]}. Children count from 1, and a label "
                'of punctuation goes in double quotes, as in ","',
                operator.start(),
            )
        if operator[0] in ("<", ">", ".", ",") and self.take(r"\+(?=\s*\()", attached=True):
            start = self.next_offset()
            link = self._bracketed(self._choice)
            if link.has_names:
                raise self.error("the nodes along a chain cannot have or use names", start)
            return relation.repeated(lambda index: cast(Matcher, index).select(link))
        return relation.union(SAME) if self.take(r"=(?!\w)", attached=True) else relation

    def _all_children(self) -> Condition:
        self.expect(r"\{", "{ and the children, as in <... { DT ; NN }")
        children: list[Condition] = []
        with self._nested():
            while not children or self.take(";"):
                children.append(Related(nth_child(len(children) + 1), self._choice()))
        self.expect(r"\}", "; or }")
        return All([*children, Not(Related(nth_child(len(children) + 1), Condition()))])

    def _node(self) -> Condition:
        if self.sees(r"[\[(]"):
            node = self._bracketed(self._choice)
        elif reference := self.take(rf"([=~])({_NAME})"):
            sign, name = reference.groups()
            if name not in self._in_scope:
                raise self.error(
                    f"no node before this is named {name}. Name one first, as in NP={name}",
                    reference.start(),
                )
            self.is_linked = True
            node = Named(name, defines=False) if sign == "=" else LabelOf(name)
        elif self.take("!"):
            node = self._negated(self._node if self.sees(r"[(=~]") else self._labels)
        else:
            node = self._labels()
        if naming := self.take(rf"=({_NAME})", attached=True):
            if self.sees(rf"\|{LABEL_START}", attached=True):
                raise self.error("a name follows the last alternative, as in NN|NNS=noun")
            return All([node, self._name(naming[1], naming.start())])
        return node

    def _name(self, name: str, offset: int) -> Condition:
        if name in self._in_scope:
            raise self.error(
                f"a node is named {name} already. For that same node, write ={name} alone, or"
                f" (NP == ={name}) to say more of it",
                offset,
            )
        if self._negations:
            raise self.error("a node under ! is never found, so it cannot be named", offset)
        self._in_scope.add(name)
        if name not in self.names:
            self.names.append(name)
        return Named(name, defines=True)

    def _labels(self) -> Condition:
        if self.take(r"_ROOT_\b"):
            return Not(Related(CHILD.inverse(), Condition()))
        start = self.next_offset()
        tests = read_labels(self, self._macros)
        parts: list[Condition] = [Label(tests)]
        while variable := self.take(rf"#([0-9]{{1,9}})%({_NAME})", attached=True):
            (test, *others), group = tests, int(variable[1])
            if others or not isinstance(test, Expression) or group > test.compiled.groups:
                raise self.error(
                    "a variable needs one regular expression with that group: /-(\\d+)$/#1%index",
                    start,
                )
            self.is_linked = True
            parts.append(Variable(test, group, variable[2]))
        return _combine(All, parts)

    def _negated(self, read: Callable[[], Condition]) -> Not:
        self._negations += 1
        with self._nested():
            condition = Not(read())
        self._negations -= 1
        return condition

    def _bracketed(self, read: Callable[[], Condition]) -> Condition:
        opening = self.expect(r"[\[(]", "a bracket")
        with self._nested():
            inside = read()
        closing = "]" if opening[0] == "[" else ")"
        if self.sees("$"):
            raise self.error(f"this bracket has no closing {closing}", opening.start())
        self.expect(rf"\{closing}", f"a relation or {closing}")
        return inside

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.error(f"brackets, ! and ? may nest {MAX_NESTING} deep", self.offset - 1)
        yield
        self._depth -= 1


def _combine(kind: type[All] | type[Either], parts: list[Condition]) -> Condition:
    return parts[0] if len(parts) == 1 else kind(parts)
