import pytest
from hypothesis import given
from hypothesis import strategies as st
from lookup_pipe import OWLS, read_tree, write_tree
from tree_strategies import trees

from spacy_srconst import SrconstError, Tree
from spacy_srconst.trees.heads import load_head_rules


@pytest.mark.parametrize(
    ("direction", "head", "expected"),
    [
        ("head", 1, "(X (A a) (X* (X* (B b) (C c)) (D d)))"),
        ("head", None, "(X (A a) (X* (B b) (X* (C c) (D d))))"),
        ("right", 1, "(X (A a) (X* (B b) (X* (C c) (D d))))"),
        ("left", 3, "(X (X* (X* (A a) (B b)) (C c)) (D d))"),
    ],
)
def test_directions(direction, head, expected):
    tree = Tree.from_string("(X (A a) (B b) (C c) (D d))")
    tree.head_child = head
    assert str(tree.binarized(direction)) == expected and len(tree) == 4


@given(trees, st.sampled_from(["head", "left", "right"]))
def test_only_marked_nodes_are_added_and_the_heads_stay(tree, direction):
    binary = load_head_rules("english").mark(tree).binarized(direction)
    assert all(len(n) <= 2 and all(c.parent is n for c in n) for n in binary.subtrees())
    phrases = [phrase for phrase in binary.to_parse().phrases() if phrase[0][-1] != "*"]
    assert (phrases, binary.words()) == (list(tree.to_parse().phrases()), tree.words())


def test_function_tags_and_probabilities_stay_on_the_whole_phrase():
    expected = OWLS.replace("(VP", "(S*@0 (VP") + ")"
    assert write_tree(read_tree(OWLS)[0].binarized()) == expected


def test_a_wide_phrase_becomes_a_deep_one():
    wide = Tree("NP", [Tree("NN", word="a") for _ in range(3000)])
    assert wide.binarized().height == 3001


def test_an_unknown_direction_is_refused():
    with pytest.raises(SrconstError, match="not 'up'"):
        Tree("NN", word="a").binarized("up")
