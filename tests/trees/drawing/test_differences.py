from spacy_srconst.trees import Tree
from spacy_srconst.trees.drawing.differences import MarkedTree, condense
from spacy_srconst.trees.drawing.svg import Mark


def condensed(*sides):
    trees = condense([MarkedTree(Tree.from_string(text), marks) for text, marks in sides])
    return [(str(tree).replace("-SP-", "_"), marks) for tree, marks in trees]


def test_only_the_phrase_with_the_differences_is_left_and_shared_phrases_are_folded():
    start = "(TOP (S (NP (PRP We)) (VP (VBD saw) "
    men, hats = "(NP (JJ old) (NNS men))", "(PP (IN with) (NP (JJ enormous) (JJ green) (NNS hats)))"
    assert condensed(
        (f"{start}(NP {men} {hats}))))", {6: Mark.MISSED}), (f"{start}{men} {hats})))", {})
    ) == [
        (
            "(VP (VBD saw) (NP (NP old_men) (PP with_…_hats)))",
            {2: Mark.MISSED, 3: Mark.FOLDED, 4: Mark.FOLDED},
        ),
        ("(VP (VBD saw) (NP old_men) (PP with_…_hats))", {2: Mark.FOLDED, 3: Mark.FOLDED}),
    ]


def test_differences_far_apart_are_both_kept():
    text = "(S (X (A a) (B b)) (Y (C c)) (Z ({} d)))"
    marks = {2: Mark.WRONG, 7: Mark.WRONG}
    assert condensed((text.format("D"), {}), (text.format("E").replace("A", "F"), marks))[1] == (
        "(S (X (F a) (B b)) (Y c) (Z (E d)))",
        {2: Mark.WRONG, 4: Mark.FOLDED, 6: Mark.WRONG},
    )


def test_a_phrase_is_folded_only_if_every_tree_has_it():
    right, wrong = "(S (X (A a)) (Y (B b)))", "(S (X (A a)) (Y (C b)) )"
    other = "(S (Z (A a)) (Y (B b)))"
    assert condensed((right, {}), (wrong, {}), (other, {}))[0] == (right, {})
