import pytest

from spacy_srconst.evaluation.mistakes import first_mistake
from spacy_srconst.evaluation.pairing import as_sentence
from spacy_srconst.trees import Tree
from spacy_srconst.trees.heads import HeadRules, load_head_rules

ENGLISH = load_head_rules("english")
SAW = "(VBD saw)", "(NP (NNS men))", "(PP (IN with) (NP (NNS hats)))"


def find(gold, parsed, rules=ENGLISH):
    gold, parsed = (Tree.from_string(x) if isinstance(x, str) else x for x in (gold, parsed))
    mistake = first_mistake(as_sentence(gold), as_sentence(parsed).parse, rules)
    return mistake and (mistake.kind, str(mistake.gold), str(mistake.parsed), *mistake[3:])


@pytest.mark.parametrize(
    "gold, parsed, expected",
    [
        (
            "(VP {} {} {})".format(*SAW),
            "(VP {} (NP {} {}))".format(*SAW),
            ("shift_binary", "REDUCE-L-VP*", "SHIFT", 3, 2),
        ),
        (
            "(NP (NN dog) (NNS days))",
            "(NP (NP (NN dog)) (NNS days))",
            ("shift_unary", "SHIFT", "UNARY-NP", 1, 1),
        ),
        (
            "(VP (VB go) (NP (NN home)))",
            "(VP (VB go) (NN home))",
            ("binary_unary", "UNARY-NP", "REDUCE-L-VP", 2, 2),
        ),
        (
            "(VP {} {} {})".format(*SAW),
            "(VP (VP {} {}) {})".format(*SAW),
            ("binary_temporary", "REDUCE-L-VP*", "REDUCE-L-VP", 3, 2),
        ),
        ("(NP (NN home))", "(ADVP (NN home))", ("unary_label", "UNARY-NP", "UNARY-ADVP", 1, 1)),
        (
            "(NP (DT a) (NN lot))",
            "(ADVP (DT a) (NN lot))",
            ("binary_label", "REDUCE-R-NP", "REDUCE-R-ADVP", 2, 2),
        ),
        ("(NP (NN home))", "(S (NP (NN home)))", ("finish", "FINISH", "UNARY-S", 2, 1)),
    ],
)
def test_each_kind_of_first_mistake(gold, parsed, expected):
    assert find(gold, parsed) == expected
    assert find(parsed, gold) == (expected[0], expected[2], expected[1], *expected[3:])


def test_the_same_two_nodes_joined_under_another_head():
    gold = "(Y (A a) (X (B b) (C c) (D d)))"
    parsed = Tree.from_string("(X (A a) (B b) (C c) (D d))")
    rules = HeadRules(["X left D"])
    assert find(gold, parsed, rules) == ("binary_temporary", "REDUCE-R-X", "REDUCE-R-X*", 5, 4)
    parsed.head_child = 2
    assert find(gold, parsed, rules) == ("binary_head", "REDUCE-R-X*", "REDUCE-L-X*", 4, 4)


def test_a_wrong_tag_that_would_move_the_head_is_no_mistake():
    gold = "(S (VP (VB stop) (NN work)) (ADVP (RB now)))"
    assert find(gold, "(S (VP (NN stop) (VB work)) (ADVP (RB now)))") is None
    later = find(gold, "(S (VP (NN stop) (VB work)) (NP (RB now)))")
    assert later == ("unary_label", "UNARY-ADVP", "UNARY-NP", 4, 3)


def test_a_right_phrase_takes_the_head_that_the_treebank_marks():
    gold = Tree.from_string("(S (VP (VB stop) (NN work)) (ADVP (RB now)))")
    gold.head_child, gold[0].head_child = 0, 1
    assert find(gold, "(S (VP (VB stop) (NN work)) (NP (RB now)))")[0] == "unary_label"
