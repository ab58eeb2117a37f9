"""Reads the labels in a pattern, and decides where each ends: `PRP$`, `'s|'re`, `1,000`."""

import re

import regex

from ..label_sets import LABEL_SETS
from .labels import Expression, LabelTest, Literal
from .scanner import Scanner

# As in Tregex, a label may hold any character that the notation has no use for.
_LETTER = r"[^\s()\[\]{}<>.,$%|&!?@#=~:;/]"
LABEL_START = rf"(?:{_LETTER}|[/@])"
NAME = rf"{_LETTER}(?:{_LETTER}|\|)*"
# `(~name` opens a node and `(~ A` a relation.
RELATION_START = r"[\s!?(\[]*(?:[<>$%.,:]|==|~(?!\w))"

_END = r"\s*(?:$|[)\]}|&;])"
_NUMBER = r"-?[0-9]+(?:[.,:][0-9]+)+"
# Elsewhere a dot is a relation, but AnCora has labels such as grup.nom.
_DOTTED = "|".join(re.escape(label) for x in LABEL_SETS for label in x.phrases if "." in label)
# A quotation mark before a space or a closing bracket is a word, as it is in Tregex.
_QUOTED = r'(?s)"(?![\s)\]|](?!\S?"))((?:[^"\\]|\\.)+)"'
_EXPRESSION = r"(?s)/((?:[^/\\]|\\.)*)/(i\b)?"
# `*` is any node in TGrep2 and a word in Tregex, which is what a pattern with its tags means.
_TAG_OF_STAR = re.compile(r"NONE|SYM|NFP|\bLS\b")


class LabelReader(Scanner):
    """`names_root`, `names_functions` and `has_quoted_text` describe the labels read so far."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.brackets = ""  # those that are open
        self.is_in_chain = self.names_root = self.names_functions = self.has_quoted_text = False
        self._size = 0  # of the regular expressions
        self._patterns_until = 0  # up to here, spaced bars are known to part whole patterns
        self._macros: dict[str, list[LabelTest]] = {}

    def sees_reference(self) -> bool:
        """Whether `=name` comes next, with a name that has been given."""
        return False

    def read_macro(self) -> bool:
        if macro := self.take(rf"@\s+({_LETTER}+)(?=\s*{LABEL_START})(?!{_LETTER})"):
            self.brackets = "{"
            self._macros[macro[1]] = self.read_labels()
            self.brackets = ""
        return bool(macro)

    def read_labels(self) -> list[LabelTest]:
        """Alternatives parted by `|`, as tests of which a label must pass one."""
        tests: list[LabelTest] = []
        is_bare = False  # as in Tregex, one @ holds for all alternatives after it
        before_spaced_bar = None
        while True:
            macro = self.sees(rf"@({_LETTER}+)")
            if macro and macro[1] in self._macros:
                self.offset = macro.end()
                tests = list(dict.fromkeys(tests + self._macros[macro[1]]))
            else:
                is_bare = bool(self.take("@")) or is_bare
                tests.append(self._read_label(is_bare))
            if self.take(rf"\|+(?=\s*{LABEL_START}|[;{{}}])", attached=True):
                continue
            if isinstance(tests[-1], Literal) and self.text[self.offset - 1] != '"':
                # Tregex reads the bar in `< A| < B` as the end of the label.
                self.take(rf"\|+(?={_END}|\s*=|{RELATION_START})", attached=True)
            # Outside brackets, a bar after a space parts whole patterns.
            may_go_on = self.brackets and self.offset >= self._patterns_until
            if not (may_go_on and (bar := self.take(rf"\|(?=\s*{LABEL_START})"))):
                break
            before_spaced_bar = before_spaced_bar or (bar.start(), tests.copy())
        if before_spaced_bar and not self.sees(rf"{_END}|=(?!=)"):
            self._patterns_until = self.offset
            self.offset, tests = before_spaced_bar
        self.names_root |= any(test.root_label for test in tests)
        self.names_functions |= any(test.names_functions for test in tests)
        return tests

    def _read_label(self, is_bare: bool) -> LabelTest:
        ignores_case = bool(self.take("i@"))
        if self.sees("/"):
            return self._read_expression(is_bare, ignores_case)
        quoted = self.take(_QUOTED)
        self.has_quoted_text |= bool(quoted) or ignores_case
        text = re.sub(r'\\(["\\])', r"\1", quoted[1]) if quoted else self._read_text()
        is_alternative = "|" in self.text[max(self.offset - 2, 0) : self.offset + 1]
        is_star = text == "*" and not (is_alternative or _TAG_OF_STAR.search(self.text))
        if not quoted and (text == "__" or is_star):
            return LabelTest(is_bare=is_bare)
        return Literal(text, is_bare, ignores_case)

    def _read_text(self) -> str:
        letter = _LETTER if "{" in self.brackets else rf"(?:{_LETTER}|[{{}}])"
        found = self.take(rf"(?:{_NUMBER}|(?:{_DOTTED})(?!\w)|{_LETTER}|(?<=\|)[;{{}}]){letter}*")
        if not found:
            raise self.unexpected(
                "a label, a word or a /regular expression/",
                '. Put punctuation in double quotes, as in ","',
            )
        # A `$` that leads to no other node is part of a tag such as PRP$.
        if self.take(rf"\$(?={_END}|\s*=|(?![$%.,]){RELATION_START})", attached=True):
            if not self.sees_reference():
                return found[0] + "$"
            self.offset -= 1
        return found[0]

    def _read_expression(self, is_bare: bool, ignores_case: bool) -> Expression:
        match = self.take(_EXPRESSION)
        if not match:
            raise self.error("this regular expression has no closing /")
        ignores_case |= bool(match[2])
        try:
            test = Expression(match[1], is_bare, ignores_case, self.is_in_chain, self._size)
        except regex.error as error:
            offset = match.start(1) + (error.pos or 0)
            raise self.error(f"bad regular expression: {error.msg}", offset) from None
        except (OverflowError, RecursionError, ValueError, KeyError):
            raise self.error("this regular expression cannot be compiled", match.start()) from None
        self._size += test.size
        return test
