"""Any trees, as the sentences that are measured."""

from collections.abc import Iterable, Iterator

from ...errors import SrconstError
from ..formats.cleaning import MAY_BE_REMOVED, ROOT_LABELS, function_tags, prune, split_label
from ..label_sets.penn import PHRASES, TAGS
from ..tree import ROOT, Tree
from .structures import all_labels

_ENGLISH = frozenset({*PHRASES, *TAGS, "BES", "HVS"})
# Other treebanks share NP, VP or NN with the English ones, and those have a few odd labels.
_MAX_FOREIGN = 0.2


def sentences_of(trees: Iterable[Tree]) -> Iterator[Tree]:
    """The top node of each sentence. A phrase from within a sentence is taken as a whole one.

    A root's children are sentences if it is a Doc's, or if they are all phrases. Trees with traces
    or labels such as NP-SBJ are cleaned in a copy, as `read_trees` cleans them.
    """
    for tree in trees:
        above = tree.parent
        if hasattr(tree, "doc") and (above is None or above.parent is None):
            yield from tree.children if above is None else [tree]
            continue
        is_inside = above is not None and not (is_root(above) and len(above) == 1)
        if is_inside or not all(map(_is_plain, {*all_labels(tree)})):
            tree = _cleaned(tree)
        while is_root(tree) and len(tree) == 1:
            tree = tree[0]
        if is_root(tree) and not any(child.is_leaf for child in tree):
            yield from (Tree(ROOT, [child.copy()])[0] for child in tree)
        else:
            yield tree


def with_english_labels(tops: Iterable[Tree], refusal: str) -> Iterator[Tree]:
    """The same sentences, until they turn out not to be English. `refusal` has a {reason}."""
    nodes = foreign = 0
    for top in tops:
        labels = all_labels(top)
        nodes += len(labels)
        if not _ENGLISH.issuperset(labels):
            unknown = [label for label in labels if label not in _ENGLISH]
            foreign += len(unknown)
            if foreign > _MAX_FOREIGN * nodes:
                shown = ", ".join(label[:20] for label in [*dict.fromkeys(unknown)][:4])
                raise SrconstError(refusal.format(reason=f"the trees have labels such as {shown}"))
        if (language := top.doc.lang_ if hasattr(top, "doc") else "") not in ("en", "xx", ""):
            raise SrconstError(refusal.format(reason=f"the text's language is {language!r}"))
        yield top


def is_root(node: Tree) -> bool:
    return node.label in ROOT_LABELS and not node.is_leaf


def _is_plain(label: str) -> bool:
    return split_label(label)[0] == label and label not in MAY_BE_REMOVED


def _cleaned(tree: Tree) -> Tree:
    root = tree.copy() if is_root(tree) else Tree(ROOT, [tree.copy()])
    for node in root.subtrees():
        label = node.label
        node.label = split_label(label)[0] or label
        if node.label != label and not node.is_leaf:
            node.functions = function_tags(label)
    prune(root)
    return root
