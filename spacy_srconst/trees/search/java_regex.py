"""Java's regular expressions, which Tregex patterns hold, rewritten as Python's.

Whatever Java does not have, such as `(?P<name>...)`, passes through, so both notations work.
"""

import re
from dataclasses import dataclass, field

from .properties import property_ranges

_ANY = r"[\s\S]"
_DEEPEST_CLASS = 30
_HORIZONTAL = r"\x20\t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000"
_VERTICAL = r"\n-\r\x85\u2028\u2029"
_CLASSES = {"h": _HORIZONTAL, "v": _VERTICAL}
_OUTSIDE_CLASSES = {r"\z": r"\Z", r"\G": r"\A", r"\R": rf"(?:\r\n|[{_VERTICAL}])"}

_PROPERTY = re.compile(r"\\([pP])(?:\{([^}]*)\}|([A-Za-z]))")
_QUOTATION = re.compile(r"(?s)\\Q(.*?)(?:\\E|\Z)")
_CHARACTER = re.compile(
    r"""(?sx) \\x\{(?P<hex>0*(?:10|[0-9a-fA-F])?[0-9a-fA-F]{1,4})\}
    | \\0(?P<octal>[0-3]?[0-7]{1,2}) | \\c(?P<control>[?-_]) | (?P<escape>\\e)
    | \\u(?P<high>[dD][89abAB][0-9a-fA-F]{2})\\u(?P<low>[dD][c-fC-F][0-9a-fA-F]{2})
    | \\N\{[^}]*\} | \\?."""
)
_FLAGS = re.compile(r"\(\?(?=[-\w])([idmsuxUa]*)(?:-([idmsuxU]*))?([:)])")
_GROUP = re.compile(r"\((?:\?<[=!]|\?<(?=[A-Za-z]))?")
_REFERENCE = re.compile(r"\\k<(\w+)>")


def compile_java(source: str, flags: int = 0) -> re.Pattern[str]:
    """The `pos` of an `re.error` is a place in `source`."""
    pieces = _Translator(source).run()
    try:
        return re.compile("".join(text for text, _ in pieces), flags)
    except re.error as error:
        left = error.pos or 0
        for text, start in pieces:
            if left < len(text):
                raise re.error(error.msg, source, start) from None
            left -= len(text)
        raise re.error(error.msg, source, len(source)) from None


@dataclass
class _Group:
    opening: str
    switches: list[str] = field(default_factory=list)  # `(?i)` and the like, made into groups


class _Unclosed(Exception):
    pass


class _Translator:
    def __init__(self, source: str) -> None:
        self.source, self.at = source, 0
        self.groups = [_Group("")]
        self.is_unicode = False
        self.nests_classes = True

    def run(self) -> list[tuple[str, int]]:
        """Each piece of the translation, and where in the source it starts."""
        pieces = []
        while (start := self.at) < len(self.source):
            pieces.append((self._next(), start))
        return [*pieces, (")" * len(self.groups[0].switches), self.at)]

    def _take(self, expression: re.Pattern[str]) -> re.Match[str] | None:
        if found := expression.match(self.source, self.at):
            self.at = found.end()
        return found

    def _skip(self, text: str) -> bool:
        if found := self.source.startswith(text, self.at):
            self.at += len(text)
        return found

    def _next(self) -> str:
        group = self.groups[-1]
        if flags := self._take(_FLAGS):
            return self._flags(flags)
        if opening := self._take(_GROUP):
            self.groups.append(_Group(opening[0]))
            return {"(?<": "(?P<", "(?<=": "(?:(?<=", "(?<!": "(?:(?<!"}.get(opening[0], "(")
        # Python wants a look-behind to have one length, so each alternative gets its own.
        bar = {"(?<=": ")|(?<=", "(?<!": ")(?<!"}.get(group.opening)
        if self._skip("|"):
            return ")" * len(group.switches) + (bar or "|") + "".join(group.switches)
        if len(self.groups) > 1 and self._skip(")"):
            return ")" * (len(self.groups.pop().switches) + 1 + bool(bar))
        if self.source[self.at] == "[":
            return self._outer_class()
        if reference := self._take(_REFERENCE):
            return f"(?P={reference[1]})"
        if self._skip(r"\X"):
            return rf"(?:\r\n|{_ANY}[{property_ranges('M')}]*)"
        for java, python in _OUTSIDE_CLASSES.items():
            if self._skip(java):
                return python
        return self._named_class() or self._characters()

    def _flags(self, flags: re.Match[str]) -> str:
        self.is_unicode |= "U" in flags[1]
        on, off = (re.sub("[duU]", "", letters or "") for letters in (flags[1], flags[2]))
        switch = f"(?{on}{'-' * bool(off)}{off}:"
        if flags[3] == ":":
            self.groups.append(_Group(switch))
        elif flags.start() == 0 and not off:
            return f"(?{on})" if on else ""
        else:
            self.groups[-1].switches.append(switch)
        return switch

    def _named_class(self) -> str:
        start = self.at
        if found := self._take(_PROPERTY):
            name = found[3] or found[2]
            ranges = property_ranges(name, self.is_unicode)
            if ranges is None:
                raise re.error(f"no character class is named {name[:40]!r}", self.source, start)
            return f"[{'^' * (found[1] == 'P')}{ranges}]"
        for letter, ranges in _CLASSES.items():
            if self._skip(f"\\{letter}") or self._skip(f"\\{letter.upper()}"):
                return f"[{'^' * self.source[start + 1].isupper()}{ranges}]"
        return ""

    def _characters(self) -> str:
        """One character or escape, or a quotation."""
        if quotation := self._take(_QUOTATION):
            return "".join(
                _escape(ord(character)) for character in quotation[1].replace("\\/", "/")
            )
        found = self._take(_CHARACTER)
        assert found is not None
        if found["hex"] or found["octal"]:
            return _escape(int(found["hex"], 16) if found["hex"] else int(found["octal"], 8))
        if found["high"]:
            high, low = int(found["high"], 16), int(found["low"], 16)
            return _escape(0x10000 + ((high & 0x3FF) << 10 | low & 0x3FF))
        if found["control"] or found["escape"]:
            return _escape(ord(found["control"] or "[") ^ 64)
        return found[0]

    def _outer_class(self) -> str:
        start = self.at
        try:
            return self._class(0)
        except _Unclosed:
            self.at = start
            if not self.nests_classes:
                raise re.error("unterminated character set", self.source, start) from None
            self.nests_classes = False  # in Python's notation, `[[(]` holds a bracket
            return self._outer_class()

    def _class(self, depth: int) -> str:
        """An expression for one character. Look-aheads unite and intersect without backtracking."""
        if depth > _DEEPEST_CLASS:
            raise _Unclosed
        self.at += 1
        is_negated = self._skip("^")
        start, plain = self.at, ""
        members: list[str] = []
        operands: list[str] = []
        while True:
            if self.at >= len(self.source):
                raise _Unclosed
            is_over = self.at > start and self._skip("]")
            if is_over or self._skip("&&"):
                if is_over and plain and not (members or operands):
                    return f"[{'^' * is_negated}{plain}]"
                if either := "|".join([*members, f"[{plain}]"] if plain else members):
                    operands.append(f"(?={either})")
                if is_over:
                    return f"(?:(?{'!' if is_negated else '='}{''.join(operands)}){_ANY})"
                plain, members = "", []
            elif self.source[self.at] == "[" and self.nests_classes:
                members.append(self._class(depth + 1))
                plain += r"\-" * self._skip("-")
            elif named := self._named_class():
                members.append(named)
                plain += r"\-" * self._skip("-")
            else:
                text = self._characters()
                plain += "\\" + text if text in ("^", "[", "]") else text


def _escape(code: int) -> str:
    return f"\\U{code:08x}"
