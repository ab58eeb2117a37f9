import pytest

from spacy_srconst.trees import Tree

REPORT = Tree.from_string(
    """(TOP (S (NP-SBJ (NP (NP (DT The) (NN board) (POS 's)) (NN report))
                       (PP (IN on) (NP (NP (NNS cats)) (CC and) (NP (NNS dogs)))))
               (VP (VBZ says) (SBAR (IN that) (S (NP (PRP we))
                   (VP (VBP want) (S (VP (TO to) (VP (VB leave))))))))))"""
)


def texts(nodes):
    return [node.text for node in nodes]


def test_base_noun_phrases_are_the_lowest_and_keep_their_possessors():
    assert texts(REPORT.base_noun_phrases()) == ["The board 's report", "cats", "dogs", "we"]


def test_a_possessor_that_stands_alone_is_a_phrase():
    tree = Tree.from_string("(PP (IN at) (NP (NNP Kim) (POS 's)))")
    assert texts(tree.base_noun_phrases()) == ["Kim 's"]


def test_a_clause_comes_once_with_what_introduces_it():
    assert texts(REPORT.clauses()) == [REPORT.text, "that we want to leave", "to leave"]


def test_a_clause_is_found_in_itself():
    body = REPORT[0, 1, 1, 1]
    assert texts(body.clauses()) == ["we want to leave", "to leave"]


def test_chinese_labels():
    tree = Tree.from_string("(IP (NP (CP (IP (NP (PN 我)) (VP (VV 写))) (DEC 的)) (NP (NN 书))))")
    assert texts(tree.clauses()) == ["我 写 的 书", "我 写 的"]
    assert texts(tree.base_noun_phrases()) == ["我", "书"]


@pytest.mark.parametrize("find", [Tree.base_noun_phrases, Tree.clauses])
def test_a_tag_is_no_phrase(find):
    assert find(Tree.from_string("(X (NP Paris) (S so))")) == []


def test_very_deep_trees():
    tree = Tree("NN", word="end")
    for _ in range(3000):
        tree = Tree("S", [Tree("NP", [tree])])
    assert (len(tree.base_noun_phrases()), len(tree.clauses())) == (1, 3000)
