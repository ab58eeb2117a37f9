"""Which of a node's function tags a pattern gets to see.

Only those that it names, so that `NP` matches a subject, and `/S/` and `/PRP/` match no more nodes
than in a tree without function tags.
"""

import re
from dataclasses import dataclass

from ..formats.escaping import ESCAPE
from ..label_sets.penn import FUNCTIONS, PHRASES, TAGS

# These need no hyphen in a regular expression: /SBJ/. ADV and PRP do.
_UNMISTAKABLE = frozenset(
    FUNCTIONS.keys() - {f for f in FUNCTIONS for c in PHRASES | TAGS if f in c}
)
_HYPHEN = re.compile(r"\\-|\[(?:-=?|=-)\]")
_NO_NAME = re.compile(rf"\\[pP]\{{\w*\}}|\\.|\[(?:[^\]\\]|\\.){{1,200}}\]|{ESCAPE}|-NONE-")
_NAMES = r"(\w+|\((?:\?:)?[\w|]+\))"  # SBJ or (SBJ|LGS)
_AFTER_HYPHEN = re.compile(rf"-(?:\.[*+]\??)?{_NAMES}")
_BEFORE_OPEN_HYPHEN = re.compile(rf"(?<!\w){_NAMES}-(?!{_NAMES})")


@dataclass(frozen=True)
class Asked:
    """The function tags that are seen on any node, and the labels on which all are seen."""

    functions: frozenset[str] = frozenset()
    labels: frozenset[str] = frozenset()
    ignores_case: bool = False

    @staticmethod
    def by_expression(source: str, ignores_case: bool) -> "Asked":
        source = _NO_NAME.sub(" ", _HYPHEN.sub("-", source))
        functions = _words(*_AFTER_HYPHEN.findall(source))
        labels = _words(*(names for names, _ in _BEFORE_OPEN_HYPHEN.findall(source)))
        if ignores_case:
            return Asked(_words(*map(str.upper, functions)), _words(*map(str.upper, labels)), True)
        return Asked(functions | (_UNMISTAKABLE & _words(source)), labels)

    def label(self, label: str, functions: tuple[str, ...]) -> str:
        """The label as the pattern sees it."""
        fold = str.upper if self.ignores_case else str
        if fold(label) not in self.labels:
            functions = tuple(name for name in functions if fold(name) in self.functions)
        return "-".join((label, *functions))


def _words(*texts: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", " ".join(texts)))
