"""Binarising: from trees to actions and back."""

import os
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference_parser import Parsing, Sentence, every_path
from small_models import with_heads
from tree_strategies import trees

from spacy_srconst.engine.features.encoder import edges_of
from spacy_srconst.engine.features.feature_space import FeatureSpace, load_features
from spacy_srconst.engine.features.sets import FeatureSet
from spacy_srconst.engine.linear.learner import Learner
from spacy_srconst.engine.search.oracle import actions_for
from spacy_srconst.engine.search.shift_reduce import LAYOUT
from spacy_srconst.errors import SrconstError
from spacy_srconst.parsers.constituency.transitions import ActionSet
from spacy_srconst.trees import ROOT, Tree, read_trees
from spacy_srconst.trees.heads import guess_head_rules

SPACE = FeatureSpace(load_features([FeatureSet(["bias"])]), LAYOUT)
SPLITS = ["train", "dev", "test"] if os.environ.get("SRCONST_SLOW") == "1" else ["dev"]


def check_binarising(roots):
    """Every tree comes back with its heads, and the engine allows each of its actions."""
    sequences = [actions_for(root) for root in roots]
    actions = ActionSet.from_sequences(sequences)
    system = actions.system([])
    paths = [np.array([actions.numbers[action] for action in s], np.int32) for s in sequences]
    for root, path in zip(roots, paths, strict=True):
        parse = root.to_parse()
        assert system.replay(path) == (parse.labels, parse.spans, []), root
    # Unlike early update, max-violation follows the gold path to its end.
    learner = Learner(system, SPACE.extractor, "max_violation", 1, 0, False, 0, 0, 0)
    batch = SPACE.encoder.encode([root.words() for root in roots])
    order = np.arange(len(roots), dtype=np.int64)
    assert learner.learn(*batch, np.concatenate(paths), edges_of(paths), order)[1] == 0


@st.composite
def headed_trees(draw):
    root = draw(trees).copy()
    for node in root.subtrees():
        if node.children:
            node.head_child = draw(st.integers(0, len(node.children) - 1))
    return root


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "(TOP (S (NP (PRP We)) (VP (VBD left)) (. .)))",
            "SHIFT UNARY-NP SHIFT UNARY-VP SHIFT REDUCE-L-S* REDUCE-R-S FINISH",
        ),
        (
            "(TOP (NP (DT the) (JJ old) (NN dog)))",
            "SHIFT SHIFT SHIFT REDUCE-R-NP* REDUCE-R-NP FINISH",
        ),
        ("(TOP (S (S (VP (VB Go)))))", "SHIFT UNARY-VP UNARY-S UNARY-S FINISH"),
        ("(TOP (UH Hello))", "SHIFT FINISH"),
    ],
)
def test_a_head_takes_its_right_sisters_first(tree, expected):
    assert " ".join(map(str, actions_for(*with_heads([tree])))) == expected


@given(headed_trees())
def test_any_tree_with_any_heads_is_restored(root):
    check_binarising([root])


@pytest.mark.parametrize("split", SPLITS)
@pytest.mark.parametrize("corpus", ["craft", "masc", "sinica"])
def test_every_tree_of_a_corpus_is_restored(data, corpus, split):
    roots = list(read_trees([data / "treebanks" / f"{corpus}.{split}.mrg"]))
    rules = guess_head_rules(roots)
    assert len(roots) > 500
    check_binarising([rules.mark(root) for root in roots])


def test_a_tree_as_deep_as_it_is_long_is_restored():
    node = Tree("NN", word="end")
    for depth in range(3000):
        node = Tree("S", [Tree("VB", word="go"), node], head_child=depth % 2)
    check_binarising([Tree(ROOT, [node])])


def all_phrases(length):
    """Every tree over so many words with the label X, every choice of heads, and no unary node."""
    if length == 1:
        yield Tree("T", word="w")
    for cuts in list(product([False, True], repeat=length - 1))[1:]:
        sizes = "".join(" w" if cut else "w" for cut in (False, *cuts)).split()
        for children in product(*(all_phrases(len(size)) for size in sizes)):
            yield from (Tree("X", children, head_child=head) for head in range(len(children)))


@pytest.mark.parametrize(("length", "n_trees"), [(2, 2), (3, 11), (4, 74)])
def test_the_constraints_allow_exactly_one_path_to_each_tree(length, n_trees):
    wanted = [actions_for(Tree(ROOT, [phrase])) for phrase in all_phrases(length)]
    actions = ActionSet.from_sequences(wanted)
    ends = every_path(Parsing(templates=[], actions=actions), plain_sentence(length), {})
    assert sorted([actions.actions[i] for i in end.path] for end in ends) == sorted(wanted)
    assert len(wanted) == n_trees


def plain_sentence(length):
    return Sentence(["w"] * length, [(1, 0, 0)] * length)


@pytest.mark.parametrize(
    "tree",
    [
        "(TOP (UH Hello))",
        "(TOP (NP (NN dogs)))",
        "(TOP (NP (DT the) (NN dog)))",
        "(TOP (NP (DT the) (JJ old) (NN dog)))",
        "(TOP (VP (VB give) (PRP me) (NN time)))",
        "(TOP (UH Oh) (UH dear) (. !))",
    ],
)
def test_the_actions_of_any_treebank_can_finish_any_sentence(tree):
    actions = ActionSet.from_sequences(map(actions_for, with_heads([tree])))
    for length in 1, 2, 3:
        assert list(every_path(Parsing(templates=[], actions=actions), plain_sentence(length), {}))


def test_a_phrase_without_a_head_is_refused():
    with pytest.raises(SrconstError, match="NP has no head"):
        actions_for(Tree.from_string("(TOP (NP (DT the) (NN dog)))"))


def test_a_unary_chain_over_the_limit_is_refused():
    node = Tree("NN", word="dog")
    for _ in range(1001):
        node = Tree("NP", [node])
    with pytest.raises(SrconstError, match="unary chains of 1001"):
        ActionSet.from_sequences([actions_for(Tree(ROOT, [node]))])


def test_replaying_any_numbers_gives_spans_inside_the_sentence_or_an_error():
    [root] = with_heads(["(TOP (S (NP (PRP We)) (VBD left) (. .)))"])
    actions = ActionSet.from_sequences([actions_for(root)])
    system, random, n_refused = actions.system([]), np.random.default_rng(0), 0
    for path in random.integers(-1, len(actions.actions) + 1, (2000, 5), np.int32):
        try:
            _, spans, _ = system.replay(path)
        except ValueError:
            n_refused += 1
        else:
            assert all(0 <= number <= len(path) for number in spans)
    assert 0 < n_refused < 2000
