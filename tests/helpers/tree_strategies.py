"""Hypothesis strategies for trees."""

import re

from hypothesis import strategies as st

from spacy_srconst.trees import ROOT, Tree

_AWKWARD = [
    "(",
    ")",
    " ",
    "\n",
    "\xa0",
    "\\",
    "/",
    "*",
    "-",
    "LRB",
    "-RRB-",
    "-SP-",
    "U+0041",
    "<a>",
]

words = st.one_of(
    st.text(min_size=1, max_size=4),
    st.lists(st.sampled_from(_AWKWARD), min_size=1, max_size=4).map("".join),
).filter(lambda word: not re.fullmatch("-[LR][RSC]B-", word))
leaves = st.builds(
    lambda tag, word: Tree(tag, word=word), st.sampled_from(["NN", "VB", ","]), words
)
nodes = st.recursive(
    leaves,
    lambda below: st.builds(
        Tree, st.sampled_from(["S", "NP", "VP"]), st.lists(below, min_size=1, max_size=3)
    ),
    max_leaves=10,
)
trees = st.builds(Tree, st.just(ROOT), st.lists(nodes, min_size=1, max_size=2))
