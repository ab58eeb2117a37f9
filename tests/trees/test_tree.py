import copy
import json
import pickle
from pathlib import Path

import nltk
import pytest
from hypothesis import given
from tree_strategies import trees

from spacy_srconst.errors import InputError
from spacy_srconst.trees import Parse, Tree
from spacy_srconst.trees.formats.brackets import format_parse
from spacy_srconst.trees.heads import load_head_rules

TEXT = "(TOP (S (NP (PRP We)) (VP (VBD left) (ADVP (RB early)))))"
DEPTH = 100_000


@pytest.fixture(scope="module")
def deep():
    node = Tree("NN", word="end")
    for _ in range(DEPTH):
        node = Tree("X", [node])
    return node


def test_nodes_can_be_indexed_and_read():
    tree = Tree.from_string(TEXT)
    assert tree[0, 1] is tree[0][-1]
    assert [child.label for child in tree[0, 1]] == ["VBD", "ADVP"]
    assert (tree[0, 1].text, tree[0, 1].parent.label, tree.parent) == ("left early", "S", None)


def test_the_head_is_a_leaf_once_it_is_known():
    tree = Tree.from_string(TEXT)
    assert tree.head is None
    assert load_head_rules("english").mark(tree).head is tree[0, 1, 0]


def test_the_flat_form_has_spans_and_heads():
    tree = load_head_rules("english").mark(Tree.from_string(TEXT))
    spans = [0, 3, 1, 0, 1, 0, 1, 3, 1, 2, 3, 2]
    assert tree.to_parse() == Parse(["PRP", "VBD", "RB"], ["S", "NP", "VP", "ADVP"], spans)


def test_to_dict_gives_labels_words_and_offsets():
    assert Tree.from_string("(NP (DT a) (NN -LRB-))").to_dict() == {
        "label": "NP",
        "start": 0,
        "end": 2,
        "children": [
            {"label": "DT", "start": 0, "end": 1, "word": "a"},
            {"label": "NN", "start": 1, "end": 2, "word": "("},
        ],
    }


@pytest.mark.parametrize(
    ("word", "printed"),
    [
        ("(555)010-0199", "-LRB-555-RRB-010-0199"),
        (":-)", ":--RRB-"),
        ("[sic]", "[sic]"),
        ("3 1/4", "3-SP-1/4"),
        ("a\xa0b\u200a", "a-U+00A0-b-U+200A-"),
        ("1\\/2", "1-U+005C-/2"),
        ("C:\\", "C:\\ "),
    ],
)
def test_awkward_words_print_as_one_leaf_and_read_back(word, printed):
    assert str(Tree("NN", word=word)) == f"(NN {printed})"
    assert Tree.from_string(f"(NN {printed})").word == word


def test_a_word_that_names_a_bracket_is_printed_as_it_is():
    assert str(Tree("-LRB-", word="-LRB-")) == "(-LRB- -LRB-)"


def test_a_tag_cannot_unbalance_the_tree():
    assert str(Tree("$(", word="-")) == "($-LRB- -)"


@given(trees)
def test_every_tree_reads_back_here_and_in_nltk(tree):
    assert Tree.from_string(str(tree)) == tree
    theirs = nltk.Tree.fromstring(str(tree))
    assert theirs.treepositions() == tree.to_nltk().treepositions()
    assert tree.to_nltk().pos() == list(zip(tree.words(), tree.tags(), strict=True))
    assert tree.height == theirs.height()


@given(trees)
def test_every_tree_survives_the_flat_form_and_json(tree):
    assert Tree.from_parse(tree.words(), tree.to_parse()) == tree
    assert format_parse(tree.words(), tree.to_parse()) == str(tree)
    assert json.loads(tree.to_json()) == tree.to_dict()


def test_an_empty_root_reads_back():
    assert Tree.from_string(format_parse([], Parse([], [], []))) == Tree("TOP")


def test_from_string_cleans_nothing():
    assert str(Tree.from_string("( (NP-SBJ (-NONE- *)))")) == "(TOP (NP-SBJ (-NONE- *)))"


@pytest.mark.parametrize("text", ["", "word", "(A a) (B b)", "(A (B b)", "(A a))"])
def test_from_string_wants_exactly_one_tree(text):
    with pytest.raises(InputError):
        Tree.from_string(text)


@pytest.mark.parametrize("other", ["(A (B (C c)) (D d))", "(A (B (C c) (D e)))", "(A (B (C c)))"])
def test_trees_differ_by_shape_and_word(other):
    tree = Tree.from_string("(A (B (C c) (D d)))")
    assert tree != Tree.from_string(other)
    assert len({tree, tree.copy(), Tree.from_string(other)}) == 2


def test_a_stored_pickle_opens_with_its_heads():
    tree = pickle.loads((Path(__file__).parents[1] / "samples" / "tree.pickle").read_bytes())
    assert (str(tree), tree.head.word) == (TEXT, "left")


def test_a_deep_tree_prints_and_reads_back(deep):
    assert str(deep) == "(X " * DEPTH + "(NN end)" + ")" * DEPTH
    assert Tree.from_string(str(deep)) == deep
    assert (deep.height, deep.head.word) == (DEPTH + 2, "end")


def test_a_deep_tree_pickles_copies_and_compares(deep):
    assert pickle.loads(pickle.dumps(deep)) == deep
    other = copy.deepcopy(deep)
    other.head.word = "changed"
    assert other != deep


def test_a_deep_tree_goes_to_json(deep):
    phrase = '{"label": "X", "start": 0, "end": 1, "children": ['
    leaf = '{"label": "NN", "start": 0, "end": 1, "word": "end"}'
    assert deep.to_json() == phrase * DEPTH + leaf + "]}" * DEPTH
