"""Trees as plain data, as JSON and as NLTK's trees."""

import json
from typing import Any

from ...errors import SrconstError
from ..tree import Tree, require_probability


def to_dict(tree: Tree, functions: bool = False, probabilities: bool = False) -> dict[str, Any]:
    position = 0
    stack: list[dict[str, Any]] = [{"children": []}]
    for node, entering in tree.walk():
        if not entering:
            stack.pop()["end"] = position
            continue
        entry: dict[str, Any] = {"label": node.label, "start": position, "end": position}
        if functions:
            entry["label"], entry["functions"] = node.full_label, list(node.functions)
        if probabilities:
            entry["probability"] = require_probability(node)
        if node.is_leaf:
            entry["word"] = node.word
            position += 1
        else:
            entry["children"] = []
        stack[-1]["children"].append(entry)
        stack.append(entry)
    return stack[0]["children"][0]


def to_json(tree: Tree, functions: bool = False, probabilities: bool = False) -> str:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    parts = []
    stack: list[dict[str, Any] | str] = [to_dict(tree, functions, probabilities)]
    while stack:
        entry = stack.pop()
        if isinstance(entry, str):
            parts.append(entry)
            continue
        children = entry.pop("children", None)
        if children is None:
            parts.append(encode(entry))
            continue
        parts.append(encode(entry)[:-1] + ', "children": [')
        stack.append("]}")
        for index, child in enumerate(reversed(children)):
            stack += (", ", child) if index else (child,)
    return "".join(parts)


def to_nltk(tree: Tree, functions: bool = False, probabilities: bool = False) -> Any:
    try:
        import nltk
    except ImportError:
        raise SrconstError("to_nltk needs NLTK: pip install nltk") from None
    built: list[Any] = []
    for node in reversed(list(tree.subtrees())):
        children = [node.word] if node.is_leaf else [built.pop() for _ in node.children]
        label = node.full_label if functions else node.label
        if probabilities:
            built.append(nltk.ProbabilisticTree(label, children, prob=require_probability(node)))
        else:
            built.append(nltk.Tree(label, children))
    return built[0]
