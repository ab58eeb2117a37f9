"""NLTK's trees as ours. NLTK itself is not imported."""

import re
from typing import Any

from ...errors import InputError
from ..tree import ROOT, Tree
from .cleaning import function_tags, split_label
from .escaping import unescape_word

_BRACKET_NAME = re.compile(r"-[LR][RSC]B-")


def from_nltk(tree: Any, functions: bool = False) -> Tree:
    if not _is_tree(tree):
        raise InputError(
            f"from_nltk takes an nltk.Tree, not a {type(tree).__name__}."
            " Tree.from_string reads brackets."
        )
    root = _node(tree, functions)
    root.label = root.label or ROOT
    stack = [(tree, root)]
    while stack:
        theirs, ours = stack.pop()
        if ours.is_leaf:
            continue
        if not theirs and ours is not root:
            raise InputError(f"the node ({ours.label[:40]} ) is empty: it needs a word or children")
        for child in theirs:
            if _is_tree(child):
                node = _node(child, functions)
                stack.append((child, node))
            elif _is_tagged_word(child):  # as in the trees of NLTK's chunkers
                node = _leaf(child[1], child[0])
            else:
                raise InputError(
                    f"{str(child)[:40]!r} under {ours.label[:40]} has no tag. Give each word as"
                    " nltk.Tree(tag, [word]) or as (word, tag)."
                )
            node.parent = ours
            ours.children.append(node)
    return root


def _node(tree: Any, functions: bool) -> Tree:
    label = str(tree.label())
    if len(tree) == 1 and isinstance(tree[0], str):
        return _leaf(label, tree[0])
    node = Tree(label)
    if functions:
        node.label, node.functions = split_label(label)[0], function_tags(label)
    return node


def _leaf(tag: str, word: str) -> Tree:
    if not word:
        raise InputError(f"the word under {tag[:40]} is empty")
    return Tree(tag, word=unescape_word(word) if _BRACKET_NAME.fullmatch(word) else word)


def _is_tree(value: Any) -> bool:
    return isinstance(value, list) and hasattr(value, "label")


def _is_tagged_word(value: Any) -> bool:
    return isinstance(value, tuple) and [isinstance(part, str) for part in value] == [True, True]
