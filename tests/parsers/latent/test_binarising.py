from hypothesis import given
from tree_strategies import trees

from spacy_srconst.parsers.latent.binarising import HIDDEN, NO_SYMBOL, binarise, restore
from spacy_srconst.trees import Parse, Tree


def spelled(text):
    tree = Tree.from_string(text)
    return [
        " ".join([*("@" * (kind == HIDDEN) + name for kind, name in rule[:3] if name), *rule.note])
        for rule in binarise(tree.words(), tree.to_parse())
    ]


def pre_order(rules):
    finished = []
    for rule in rules:
        children = [finished.pop() for child in rule[1:3] if child != NO_SYMBOL]
        finished.append([rule, *(below for child in reversed(children) for below in child)])
    return finished.pop()


def test_a_long_phrase_branches_left_through_a_hidden_symbol():
    assert spelled("(TOP (NP (DT a) (JJ big) (NN dog)))") == [
        *["DT a", "JJ big", "@NP DT JJ", "NN dog", "NP @NP NN", "NP"]
    ]


def test_a_unary_chain_is_one_rule():
    assert spelled("(TOP (SBAR (S (VP (VB go)))))") == ["VB go", "SBAR VB S VP", "SBAR"]


@given(trees)
def test_every_tree_comes_back(tree):
    words = tree.words()
    restored = restore(pre_order(binarise(words, tree.to_parse())))
    assert str(Tree.from_parse(words, restored)) == str(tree)


def test_depth_is_no_limit():
    n = 1500
    spans = [number for start in range(n - 1) for number in (start, n, -1)]
    parse = Parse(["X"] * n, ["P"] * (n - 1), spans)
    assert restore(pre_order(binarise(["w"] * n, parse))) == parse
