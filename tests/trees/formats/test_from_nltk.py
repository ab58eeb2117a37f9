import nltk
import pytest
from hypothesis import given
from tree_strategies import trees

from spacy_srconst import SrconstError, Tree


@given(trees)
def test_it_undoes_to_nltk(tree):
    back = Tree.from_nltk(tree.to_nltk())
    assert back == tree and all(c.parent is n for n in back.subtrees() for c in n)


@pytest.mark.parametrize("kind", [nltk.Tree, nltk.ParentedTree, nltk.ImmutableTree])
def test_a_treebanks_tree(kind):
    theirs = kind.fromstring("( (NP-SBJ-1 (-LRB- -LRB-) (NN a)))")
    assert str(Tree.from_nltk(theirs)) == "(TOP (NP-SBJ-1 (-LRB- -LRB-) (NN a)))"
    phrase = Tree.from_nltk(theirs, functions=True)[0]
    assert (phrase.label, phrase.functions, phrase.words()) == ("NP", ("SBJ",), ["(", "a"])


def test_a_chunkers_tree():
    chunks = nltk.RegexpParser("NP: {<NN>}").parse([("rain", "NN"), ("fell", "VBD")])
    assert str(Tree.from_nltk(chunks)) == "(S (NP (NN rain)) (VBD fell))"


def test_any_depth():
    tree = Tree.from_string("(X " * 3000 + "a" + ")" * 3000)
    assert Tree.from_nltk(tree.to_nltk()) == tree


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("(NN a)", "not a str"),
        (nltk.Tree("NP", ["the", "dog"]), "'the' under NP has no tag"),
        (nltk.Tree("S", [nltk.Tree("NP", [])]), "is empty"),
        (nltk.Tree("NN", [""]), "is empty"),
    ],
)
def test_what_is_no_tree_of_tagged_words_is_refused(given, message):
    with pytest.raises(SrconstError, match=message):
        Tree.from_nltk(given)
