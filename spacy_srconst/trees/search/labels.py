"""What a pattern says about one label: `NP`, `"n't"`, `/^VB/`, `@NP`, `NP-SBJ`."""

import re
from typing import Any

import regex

from ..label_sets import OTHERS
from ..label_sets.penn import FUNCTIONS
from ..tree import ROOT
from .functions import Asked
from .java_regex import compile_java
from .symbols import Symbol

_BRACKET_NAMES = str.maketrans(
    {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}
)
_PART_OF_BRACKET_NAME = re.compile(r"(?i)[LR][RSC]B|[RSC.\])]B\\?-|-[LR][RSC.]")
# Tregex ends a category at one of these marks, unless they enclose it, as in -NONE-.
_MARKS = r"-=|#^~_\["
_CATEGORY = re.compile(rf"(?s)([{_MARKS}])[^{_MARKS}]+\1[^{_MARKS}]*|.?[^{_MARKS}]*")
# Tregex does not hand these to Java: /^.$/ is a full stop, and /^A|B/ starts with either.
_ONE_CHARACTER = re.compile(r"\^(?:(.)|\[(.)\])\$")
_PREFIXES = re.compile(r"\^([-a-zA-Z]+(?:\|[-a-zA-Z]+){0,7})\|*")
_WHOLE_LABELS = re.compile(r"\^?\.\*\$?|\^[-a-zA-Z']+\$|\^\(\?i?:[-a-zA-Z|\\$]+\)\$?")


def category(label: str) -> str:
    """What `@` compares: NP for NP-SBJ-1."""
    match = _CATEGORY.match(label)
    assert match is not None
    return match[0]


class LabelTest:
    """As it is, the test that every node passes. With `is_bare`, it sees only the category."""

    names_functions = False
    only_text: str | None = None  # set if comparing texts is the whole test

    def __init__(self, source: str = "", is_bare: bool = False, ignores_case: bool = False) -> None:
        self._is_bare = is_bare
        self._may_refuse = "(?!" in source or "(?<!" in source
        self._names_bracket = bool(_PART_OF_BRACKET_NAME.search(source))
        named = re.search("ROOT|TOP", source.upper() if ignores_case else source)
        self.root_label = named[0] if named else None

    def find(self, symbol: Symbol, seconds: float | None) -> Any:
        """A root goes by the name that the test has for it, and so does a bracket."""
        text, functions, is_word, is_root = symbol
        if is_root:
            text = self.root_label or text or ROOT
        elif is_word and self._names_bracket:
            name = text.translate(_BRACKET_NAMES)
            if (found := self._find(name, (), seconds)) or self._may_refuse:
                return found
        if self._is_bare:
            return self._find(category(text), (), seconds)
        return self._find(text, functions, seconds)

    def _find(self, label: str, functions: tuple[str, ...], seconds: float | None) -> Any:
        return True

    def has_group(self, group: int) -> bool:
        return True

    def group(self, group: int, symbol: Symbol, seconds: float | None) -> str | None:
        """The text that a variable takes. Without a regular expression, it is the whole label."""
        return category(symbol.text) if self._is_bare else symbol.text


class Literal(LabelTest):
    """NP-SBJ is also any NP that has SBJ among its function tags."""

    def __init__(self, text: str, is_bare: bool = False, ignores_case: bool = False) -> None:
        super().__init__(text, is_bare, ignores_case)
        self._ignores_case = ignores_case
        self._text = text.casefold() if ignores_case else text
        self._category, *self._functions = self._text.split("-")
        self.names_functions = not FUNCTIONS.keys().isdisjoint(self._functions) or any(
            self._category in x.phrases and not x.functions.keys().isdisjoint(self._functions)
            for x in OTHERS
        )
        is_plain = not (is_bare or ignores_case or self._functions or self.root_label)
        self.only_text = text if is_plain else None

    def _find(self, label: str, functions: tuple[str, ...], seconds: float | None) -> bool:
        if self._ignores_case:
            label, functions = label.casefold(), tuple(map(str.casefold, functions))
        if functions and label == self._category:
            return {*self._functions} <= {*functions}
        return label == self._text


class Expression(LabelTest):
    """A regular expression, which need not match the whole label.

    In the brackets of `<+(...)`, Tregex takes none of its short cuts. `used` is the `size` of the
    pattern's earlier expressions.
    """

    def __init__(
        self, source: str, is_bare: bool, ignores_case: bool, is_in_chain: bool, used: int
    ) -> None:
        meant, self._is_whole = source, bool(_WHOLE_LABELS.fullmatch(source))
        if not (is_in_chain or ignores_case):
            if one := _ONE_CHARACTER.fullmatch(source):
                meant, self._is_whole = f"^{regex.escape(one[1] or one[2])}$", True
            elif prefixes := _PREFIXES.fullmatch(source):
                meant, self._is_whole = f"^(?:{prefixes[1]})", True
        self._compiled, self.size = compile_java(meant, ignores_case, used)
        ignores_case = ignores_case or "(?i" in source
        super().__init__(source, is_bare, ignores_case)
        self._asked = Asked.by_expression(source, ignores_case)
        self.names_functions = not FUNCTIONS.keys().isdisjoint(self._asked.functions)

    def _find(self, label: str, functions: tuple[str, ...], seconds: float | None) -> Any:
        # What matches a bare label matches it with any function tags, but for /^NP(?!-SBJ)/.
        if functions:
            match = self._compiled.search(self._asked.label(label, functions), timeout=seconds)
            if match or self._may_refuse:
                return match
        return self._compiled.search(label, timeout=seconds)

    def has_group(self, group: int) -> bool:
        return self._is_whole or group <= self._compiled.groups

    def group(self, group: int, symbol: Symbol, seconds: float | None) -> str | None:
        if self._is_whole:
            return super().group(group, symbol, seconds)
        match = self.find(symbol, seconds)
        return match[group] if match else None
