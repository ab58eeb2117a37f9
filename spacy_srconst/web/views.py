"""Trees and matches as the page takes them."""

from itertools import pairwise
from typing import Any

from ..trees import Tree
from ..trees.drawing.layout import label_of, printable
from ..trees.drawing.svg import draw_svg
from ..trees.glossary import explain_in
from ..trees.label_sets import PENN, label_set_of
from .workspace import Sentence, Text

CONTEXT = 400  # characters on each side of a match


def tree_view(top: Tree, is_english: bool, *, functions: bool, unsure: bool) -> dict[str, Any]:
    """A linear model gives neither function tags nor probabilities, and is drawn without."""
    labels = PENN if is_english else label_set_of([top])
    functions = functions and hasattr(top, "functions")
    shaded = unsure and getattr(top, "probability", None) is not None
    nodes: list[dict[str, Any]] = []
    open_nodes: list[int] = []
    n_words = 0
    for node, is_entering in top.walk():
        if not is_entering:
            n_words += node.is_leaf
            nodes[open_nodes.pop()]["end"] = n_words
            continue
        label = label_of(node, functions)
        nodes.append(
            {
                "label": label,
                "meaning": explain_in(label, labels) if labels else None,
                "probability": getattr(node, "probability", None),
                "leaf": node.is_leaf,
                "parent": open_nodes[-1] if open_nodes else None,
                "start": n_words,
            }
        )
        open_nodes.append(len(nodes) - 1)
    return {
        "svg": draw_svg(top, False, functions=functions, probabilities=shaded),
        "brackets": bracket_line(top, functions),
        "latex": top.to_latex(functions=functions, probabilities=shaded),
        "words": _spaced_words(top),
        "nodes": nodes,
    }


def bracket_line(top: Tree, functions: bool = False) -> str:
    """As `srconst parse` writes it: a Doc's sentence gets a root of its own."""
    line = top.to_string(functions=functions)
    return line if top.parent is None and not hasattr(top, "span") else f"(TOP {line})"


def match_view(text: Text, sentence: Sentence, node: Tree) -> dict[str, Any]:
    words, own = _spaced_words(sentence.top), node.leaves()
    first = next(i for i, leaf in enumerate(sentence.top.leaves()) if leaf is own[0])
    before, inside = "".join(words[:first]), "".join(words[first : first + len(own)])
    after = inside[len(inside.rstrip()) :] + "".join(words[first + len(own) :])
    return {
        "text": text.id,
        "source": text.source,
        "sentence": sentence.number,
        "label": node.label,
        "before": before if len(before) <= CONTEXT else f"…{before[-CONTEXT:]}",
        "phrase": inside.rstrip(),
        "after": after if len(after) <= CONTEXT else f"{after[:CONTEXT]}…",
    }


def match_row(text: Text, sentence: Sentence, node: Any) -> dict[str, Any]:
    start = end = None
    if sentence.passage:
        *_, start, end = sentence.passage.place_of(node.span.start_char, node.span.end_char)
    return {
        "file": text.file,
        "speaker": text.speaker,
        "sentence": sentence.number,
        "start": start,
        "end": end,
        "label": node.label,
        "phrase": " ".join(node.text.split()),
        "text": " ".join(sentence.top.text.split()),
    }


def _spaced_words(top: Tree) -> list[str]:
    """Each word, with a space if white space follows it."""
    leaves: list[Any] = top.leaves()
    if not leaves or not hasattr(top, "span"):
        return [f"{printable(word)} " for word in top.words()]
    spaces = [one.span.end_char < other.span.start_char for one, other in pairwise(leaves)]
    pairs = zip(leaves, [*spaces, False], strict=True)
    return [printable(leaf.word) + " " * space for leaf, space in pairs]
