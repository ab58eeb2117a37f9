"""Trees for LaTeX's `forest` package."""

import re

from ..tree import Tree, require_probability
from .layout import DEEPEST_SHADE, label_of, printable

_OPTIONS = (
    "for tree={parent anchor=south, child anchor=north, l=0, l sep=1em, inner sep=2pt,\n"
    "    text height=1.6ex, text depth=.3ex},\n"  # or the branch to a comma cuts its sisters
    "  where n children=0{tier=word, font=\\itshape}{},"
)
_MAX_INDENT = 40  # levels; to go on indenting would make a deep tree's text quadratic
_COMMANDS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",  # the default text font has no straight quote
}
# The later cases would form ligatures: a dash, a low quote, an inverted mark.
_SPECIAL = re.compile(r'[#$%&_{}\\^~<>|"]|-(?=-)|,(?=,)|[!?](?=`)')


def draw_latex(tree: Tree, *, functions: bool = False, probabilities: bool = False) -> str:
    """A `forest` environment. The document needs `\\usepackage{forest}`."""
    parts = ["\\begin{forest}\n  ", _OPTIONS]
    depth = 0
    for node, entering in tree.walk():
        depth += 1 if entering else -1
        if not entering:
            parts.append("]")
            continue
        parts.append(f"\n{'  ' * min(depth, _MAX_INDENT)}[{_escape(label_of(node, functions))}")
        if probabilities and (
            shade := round(100 * DEEPEST_SHADE * (1 - require_probability(node)))
        ):
            parts.append(f", fill=red!{shade}")
        if node.word is not None:
            parts.append(f" [{_escape(node.word)}]")
    return "".join([*parts, "\n\\end{forest}"])


def _escape(text: str) -> str:
    """Braces keep forest from reading commas, `=` and square brackets as its own."""
    if text.isalnum():
        return text
    escaped = _SPECIAL.sub(lambda match: _COMMANDS.get(match[0], match[0] + "{}"), printable(text))
    return f"{{{escaped}}}"
