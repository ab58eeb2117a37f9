"""Base noun phrases and clauses, for the labels of the Penn, Chinese and Sinica treebanks."""

from .formats.cleaning import split_label
from .tree import Tree

NOUN_PHRASES = frozenset({"NP", "WHNP"})
_INTRODUCED = frozenset({"SBAR", "SBARQ", "CP"})  # a clause with its "that", "who" or "的"
CLAUSES = _INTRODUCED | {"S", "SINV", "SQ", "IP"}
_POSSESSIVE = "POS"


def base_noun_phrases(tree: Tree) -> list[Tree]:
    """The lowest noun phrases, left to right. As with `doc.noun_chunks`, they never overlap.

    A possessor is part of its phrase: "the committee's plan" is one.
    """
    found: list[Tree] = []
    found_before: list[int] = []  # for each open noun phrase, how many had been found
    for node, entering in tree.walk():
        if not _is_phrase(node, NOUN_PHRASES):
            continue
        if entering:
            found_before.append(len(found))
        elif found_before.pop() == len(found) and not _is_possessor(node, tree):
            found.append(node)
    return found


def clauses(tree: Tree) -> list[Tree]:
    """Main and subordinate clauses, in pre-order.

    A clause comes once, with the words that introduce it: the S of "that we left" is left out
    in favour of the SBAR above it.
    """
    return [
        node
        for node in tree.subtrees()
        if _is_phrase(node, CLAUSES) and (node is tree or not _is_clause_body(node))
    ]


def _is_phrase(node: Tree, labels: frozenset[str]) -> bool:
    return not node.is_leaf and split_label(node.label)[0] in labels


def _is_possessor(node: Tree, root: Tree) -> bool:
    if node is root or node.parent is None or not _is_phrase(node.parent, NOUN_PHRASES):
        return False
    return bool(node.children) and node.children[-1].label == _POSSESSIVE


def _is_clause_body(node: Tree) -> bool:
    return (
        node.parent is not None
        and _is_phrase(node.parent, _INTRODUCED)
        and not _is_phrase(node, _INTRODUCED)
    )
