"""Compiles feature templates, such as `s0.w + s1.c`, into a program for the extractor.

    template   atom + atom + ...    With ? after one atom, it fires only where that is not 0.
    atom       address.attribute | atom == atom | relation(address, ...) | bias
    address    s0 to s9 or q0 to q3, then steps: .l .r .u, .first .last ..., .prev .next

The program fills numbered registers from a state, in the order of `Program`'s lists. A feature is
the top 31 bits of the sum of its atoms, each times a multiplier of its own, and then a 1. So a
template whose atoms are all 0, because it looks at nothing, gives 1: no feature.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from ...errors import SrconstError
from .layout import Layout

MAX_TEMPLATES = 1000
MAX_TEMPLATE_LENGTH = 500
REACH = 3  # as in system.pxd
ZERO, ONE, STATE = range(3)  # the registers that are set before the program runs
_STAGES = ("fields", "cells", "comparisons", "lookups", "bands")

_ROOT = re.compile(r"s[0-9]|q[0-3]")
_ATTRIBUTE = re.compile(r"(\w+)(?::(-?[1-9][0-9]?))?")
_CALL = re.compile(r"(\w+)\((.*)\)")


class Column(NamedTuple):
    """A word attribute. `cut` keeps that many leading characters, or trailing ones if negative."""

    attribute: str
    cut: int = 0
    for_relation: bool = False  # such a column also knows the words that training never saw


class Template(NamedTuple):
    terms: list[tuple[int, int]]  # (register, multiplier)
    guard: int  # a register that must not be 0


class RelationPlace(NamedTuple):
    table: int
    shift: int
    key: str
    n_words: int


@dataclass
class Program:
    """Each operation writes the next register, from the first of `fields` to the last band."""

    columns: list[Column] = field(default_factory=list)  # they follow the system's own
    fields: list[tuple[int, ...]] = field(default_factory=list)  # state's register, field
    cells: list[tuple[int, ...]] = field(default_factory=list)  # token's register, step, column
    comparisons: list[tuple[int, ...]] = field(default_factory=list)  # two registers
    lookups: list[tuple[int, ...]] = field(default_factory=list)  # table, each word's register
    bands: list[tuple[int, ...]] = field(default_factory=list)  # look-up's register, shift
    templates: list[Template] = field(default_factory=list)

    @property
    def n_registers(self) -> int:
        return STATE + 1 + sum(len(getattr(self, stage)) for stage in _STAGES)


def multiplier(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), "little") | 1


def atoms_of(template: str) -> list[str]:
    return "".join(template.split()).split("+")


def compile_templates(
    templates: Sequence[str],
    layout: Layout,
    attributes: Collection[str],
    relations: Mapping[str, RelationPlace],
) -> Program:
    if not 0 < len(templates) <= MAX_TEMPLATES:
        raise SrconstError(f"A model needs 1 to {MAX_TEMPLATES} templates, not {len(templates)}.")
    # The first run only counts each stage's operations, so that the second can number them.
    draft = _compile(templates, _Compiler(layout, attributes, relations, Program()))
    return _compile(templates, _Compiler(layout, attributes, relations, draft))


def _compile(templates: Sequence[str], compiler: _Compiler) -> Program:
    for template in templates:
        atoms = atoms_of(template)
        try:
            if len(template) > MAX_TEMPLATE_LENGTH:
                raise SrconstError(f"it is longer than {MAX_TEMPLATE_LENGTH} characters")
            if template.count("?") > 1:
                raise SrconstError("only one of its atoms can have a ?")
            registers = [compiler.atom(atom.removesuffix("?")) for atom in atoms]
        except SrconstError as error:
            raise SrconstError(f"Bad feature template {template[:200]!r}: {error}.") from None
        name = "+".join(atoms)
        terms = [(register, multiplier(f"{name}#{i}")) for i, register in enumerate(registers)]
        guards = [r for r, atom in zip(registers, atoms, strict=True) if atom.endswith("?")]
        compiler.program.templates.append(Template(terms, guards[0] if guards else ONE))
    # With equal lengths together, the hashing loop's branches are predictable.
    compiler.program.templates.sort(key=lambda template: len(template.terms))
    return compiler.program


class _Compiler:
    def __init__(
        self,
        layout: Layout,
        attributes: Collection[str],
        relations: Mapping[str, RelationPlace],
        draft: Program,
    ) -> None:
        sizes = (len(getattr(draft, stage)) for stage in _STAGES)
        self.first_registers = dict(
            zip(_STAGES, accumulate(sizes, initial=STATE + 1), strict=False)
        )
        self.layout, self.attributes, self.relations = layout, attributes, relations
        self.program = Program()
        self.registers: dict[tuple[str, tuple[int, ...]], int] = {}

    def atom(self, text: str) -> int:
        if text == "bias":
            return ONE
        if call := _CALL.fullmatch(text):
            return self._relation(call[1], call[2].split(","))
        left, equals, right = text.partition("==")
        if equals:
            return self._emit("comparisons", self._value(left), self._value(right))
        return self._value(text)

    def _value(self, text: str) -> int:
        address, _, attribute = text.rpartition(".")
        if not address:
            raise SrconstError(f"{text!r} needs an address and an attribute, as in s0.w")
        node, steps = self._node(address)
        if node is not None and (name := ".".join([*steps, attribute])) in self.layout.values:
            return self._field(node, name)
        token = self._token(address)
        if attribute in self.layout.columns:
            return self._emit("cells", *token, self.layout.columns.index(attribute))
        match = _ATTRIBUTE.fullmatch(attribute)
        if not match or match[1] not in self.attributes:
            known = {*self.attributes, *self.layout.columns, *(self.layout.values if node else ())}
            raise SrconstError(f"{address} has no {attribute!r}; it has {', '.join(sorted(known))}")
        return self._emit("cells", *token, self._column(Column(match[1], int(match[2] or 0))))

    def _relation(self, name: str, addresses: list[str]) -> int:
        if name not in self.relations:
            raise SrconstError(f"no feature set loads a relation named {name!r}")
        table, shift, key, n_words = self.relations[name]
        if len(addresses) != n_words:
            raise SrconstError(f"{name} relates {n_words} words, not {len(addresses)}")
        column = self._column(Column(key, for_relation=True))
        words = [
            ZERO if address == "none" else self._emit("cells", *self._token(address), column)
            for address in addresses
        ]
        return self._emit("bands", self._emit("lookups", table, *words), shift)

    def _node(self, address: str) -> tuple[int | None, list[str]]:
        """The last node on the address, or None on the queue, and the steps that follow it."""
        root, *steps = address.split(".")
        if not _ROOT.fullmatch(root):
            raise SrconstError(f"an address starts with s0 to s9 or q0 to q3, not {root!r}")
        if root[0] == "q":
            return None, ["next"] * int(root[1]) + steps
        node = STATE
        steps = ["below"] * int(root[1]) + steps
        while steps and steps[0] in self.layout.nodes:
            node = self._field(node, steps.pop(0))
        return node, steps

    def _token(self, address: str) -> tuple[int, int]:
        """A token's register, and how far to step from that token."""
        node, steps = self._node(address)
        if node is None:
            token = self._field(STATE, "front")
        else:
            named = steps and steps[0] in self.layout.tokens
            token = self._field(node, steps.pop(0) if named else "head")
        if unknown := [step for step in steps if step not in ("prev", "next")]:
            raise SrconstError(f"{address} cannot take the step {unknown[0]!r}")
        offset = steps.count("next") - steps.count("prev")
        if abs(offset) > REACH:
            raise SrconstError(f"{address} goes more than {REACH} words away")
        return token, offset

    def _field(self, node: int, name: str) -> int:
        return self._emit("fields", node, self.layout.field(name))

    def _column(self, column: Column) -> int:
        if column not in self.program.columns:
            self.program.columns.append(column)
        return len(self.layout.columns) + self.program.columns.index(column)

    def _emit(self, kind: str, *operands: int) -> int:
        if (kind, operands) not in self.registers:
            operations = getattr(self.program, kind)
            self.registers[kind, operands] = self.first_registers[kind] + len(operations)
            operations.append(operands)
        return self.registers[kind, operands]
