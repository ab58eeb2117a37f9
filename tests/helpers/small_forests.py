"""Small forests, and every tree in them by plain enumeration."""

from itertools import product

from hypothesis import strategies as st

from spacy_srconst.engine.features.feature_space import load_features
from spacy_srconst.parsers.reranker.candidates import pack
from spacy_srconst.parsers.reranker.features import PartFeatures
from spacy_srconst.parsers.reranker.packing import ForestBuilder
from spacy_srconst.parsers.reranker.templates import default_features
from spacy_srconst.trees import Parse, Tree
from spacy_srconst.trees.heads import load_head_rules

RULES = load_head_rules("english")
FEATURES = PartFeatures(load_features(default_features()))


def parse_of(text, score=0.0):
    return Tree.from_string(text).to_parse()._replace(score=score)


def forest_of(words, *lists, packed=True, reach=6.0):
    """Each list has one parser's trees, whose scores are in units of 1."""
    builder = ForestBuilder(RULES, reach, packed)
    return builder.build(words, [pack([trees])[0] for trees in lists], [1.0] * len(lists))


def shape(parse):
    """What tells trees apart: neither heads nor scores."""
    return tuple(parse.tags), tuple(phrase[:3] for phrase in parse.phrases())


def all_trees(forest):
    """Each tree as (Parse, its edges)."""
    found = []
    for name, start, end, edges in forest.list_nodes():
        trees = []
        for edge, children in edges:
            if not children:
                trees.append(([name], [], [edge]))
                continue
            for parts in product(*(found[child] for child in children)):
                tags, phrases, used = (sum(column, []) for column in zip(*parts, strict=True))
                trees.append((tags, [(name, start, end), *phrases], [edge, *used]))
        found.append(trees)
    return [
        (Parse(tags, [p[0] for p in rest], [n for p in rest for n in (*p[1:], -1)]), used)
        for tags, (_root, *rest), used in found[-1]
    ]


@st.composite
def parses(draw, n_words):
    """Few labels, so that trees share nodes, with punctuation and chains such as NP over NP."""
    tags = [draw(st.sampled_from(["NN", "NN", "VB", ",", "CC"])) for _ in range(n_words)]
    labels, spans, waiting = [], [], [(0, n_words)]
    while waiting:
        start, end = waiting.pop()
        for label in draw(st.lists(st.sampled_from(["NP", "NP", "ADVP", "PRT"]), max_size=2)):
            labels.append(label)
            spans += (start, end, -1)
        if end - start > 1:
            cut = draw(st.integers(start + 1, end - 1))
            waiting += [(cut, end), (start, cut)]
    return Parse(tags, labels, spans)


@st.composite
def sentences(draw):
    """Words, a gold tree, and one or two parsers' lists."""
    words = list("abcde"[: draw(st.integers(1, 5))])
    one_list = st.lists(parses(len(words)), min_size=1, max_size=4, unique_by=shape)
    lists = draw(st.lists(one_list, min_size=1, max_size=2))
    scored = [[p._replace(score=-0.7 * rank) for rank, p in enumerate(trees)] for trees in lists]
    return words, draw(parses(len(words))), scored
