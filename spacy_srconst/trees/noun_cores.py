"""Base noun phrases in treebanks that put a noun and its modifiers in one phrase.

In `(NP le chat (PP de (NP Marie)))`, the lowest noun phrase would leave out "le chat". So a base
noun phrase is a noun with those neighbours in its phrase that hold no noun phrase or clause.
"""

from collections.abc import Iterator
from itertools import groupby

from .formats.cleaning import is_among, prune
from .label_sets import LabelSet
from .tree import Tree

_NOUNS = ("NOUN", "PROPN", "PRON")
_ADJECTIVAL = {"ADJ", "ADV", "AUX"}  # the last is the な of 静かな


def noun_cores(top: Tree, labels: LabelSet) -> list[tuple[Tree, list[Tree]]]:
    """The leaves of each base noun phrase, left to right, after the phrase that they are of. A
    noun that has no phrase of its own stands for one."""
    nodes = list(top.subtrees())
    holders = (node for node in nodes if is_among(node, labels.bare_nouns))
    bare = [x for node in holders for x in node.children if x.is_leaf and _has_noun(x, labels)]
    bounds = labels.noun_phrases | labels.clauses | labels.introduced
    large = set(map(id, bare))  # the ids of the nodes that are, or hold, a bound or a bare noun
    for node in reversed(nodes):
        holds_large = any(id(child) in large for child in node.children)
        if holds_large or (is_among(node, bounds) and not _is_adjective(node, labels)):
            large.add(id(node))
    cores = [(noun, [noun]) for noun in bare]
    for phrase in (node for node in nodes if is_among(node, labels.noun_phrases)):
        parts = list(_parts(phrase, labels))
        for is_large, group in groupby(parts, lambda part: id(part) in large):
            run = list(group)
            if not is_large and (len(run) == len(parts) or any(_has_noun(x, labels) for x in run)):
                leaves = [leaf for part in run for leaf in part.leaves()]
                words = [i for i, leaf in enumerate(leaves) if labels.kind(leaf) != "PUNCT"]
                cores += [(phrase, leaves[words[0] : words[-1] + 1])] if words else []
    places = {id(node): place for place, node in enumerate(nodes)}
    return sorted(cores, key=lambda core: places[id(core[1][0])])


def core_trees(top: Tree, labels: LabelSet) -> list[Tree]:
    """Each base noun phrase as its node or, if that holds more, as a copy with just its words."""
    return [
        phrase if len(leaves) == len(phrase.leaves()) else _copy(phrase, leaves)
        for phrase, leaves in noun_cores(top, labels)
    ]


def _copy(phrase: Tree, leaves: list[Tree]) -> Tree:
    copy, wanted = phrase.copy(), set(map(id, leaves))
    pairs = zip(phrase.leaves(), copy.leaves(), strict=True)
    others = {id(copied) for leaf, copied in pairs if id(leaf) not in wanted}
    prune(copy, lambda node: id(node) in others)
    return copy


def _parts(phrase: Tree, labels: LabelSet) -> Iterator[Tree]:
    """Its children, with those of its noun groups in their place."""
    groups = labels.noun_groups - labels.noun_phrases
    waiting = phrase.children[::-1]
    while waiting:
        node = waiting.pop()
        if is_among(node, groups):
            waiting += node.children[::-1]
        else:
            yield node


def _is_adjective(node: Tree, labels: LabelSet) -> bool:
    """Keyaki makes a clause of each adjective before a noun, and AnCora of each participle."""
    if not is_among(node, labels.clauses):
        return False
    kinds = set(map(labels.kind, node.leaves()))
    return "ADJ" in kinds and kinds <= _ADJECTIVAL


def _has_noun(node: Tree, labels: LabelSet) -> bool:
    return any(labels.kind(leaf) in _NOUNS for leaf in node.leaves())
