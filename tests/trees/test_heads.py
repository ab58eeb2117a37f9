import pickle
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from tree_strategies import trees

from spacy_srconst.errors import InputError, SrconstError
from spacy_srconst.trees import Tree, read_trees
from spacy_srconst.trees.heads import HeadRules, dependencies, guess_head_rules, load_head_rules

SAMPLES = Path(__file__).parents[1] / "samples"
CHINESE = """(TOP (IP (NP (PN 我们))
    (VP (VV 喜欢) (NP (DNP (NP (NR 北京)) (DEG 的)) (NP (NN 秋天)))) (PU 。)))"""


def head(rules, text):
    rules = load_head_rules(rules) if isinstance(rules, str) else rules
    return rules.mark(Tree.from_string(text)).head.word


@pytest.mark.parametrize(
    ("rules", "text"),
    [
        ("english", "(S (NP (PRP a)) (VP (MD HEAD) (VP (VB b))) (. .))"),
        ("english", "(NP (NP (NN HEAD)) (PP (IN a) (NP (NN b))))"),
        ("english", "(NP (DT a) (NML (NN b) (NN HEAD)) (PRN (NN c)))"),
        ("english", "(ADJP (NN a) (HYPH -) (JJ HEAD))"),
        ("english", "(QP (JJR a) (IN b) (CD HEAD))"),
        ("english", "(FRAG (NP (NN HEAD)) (EDITED (NN a)) (. .))"),
        ("english", "(PRN (-LRB- -LRB-) (NP (NN HEAD)) (-RRB- -RRB-))"),
        ("english", "(NEW (X (, ,) (NFP *)) (NN HEAD))"),
        ("ctb", "(CP (IP (VV a)) (DEC HEAD))"),
        ("ctb", "(PP (P HEAD) (LCP (NP (NN a)) (LC b)))"),
        ("ctb", "(NEW (NN a) (NN HEAD) (PU 。))"),
        ("default", "(NP (ART a) (NN b) (NN HEAD) ($, ,))"),
        ("default", "(S (NP (PPER a)) (VVFIN HEAD) (ADV b))"),
        ("default", "(VP (V «) (X HEAD) (V »))"),
    ],
)
def test_built_in_rules_find_the_head(rules, text):
    assert head(rules, text) == "HEAD"


def test_a_marked_head_outranks_the_rules():
    tree = Tree("NP", [Tree("DT", word="a"), Tree("NN", word="b")], head_child=0)
    assert load_head_rules("english").mark(tree).head.word == "a"


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("X left B A", "3"),
        ("X right A B", "2"),
        ("X left-any B A", "1"),
        ("X right-any A B", "4"),
        ("X right C", "5"),
        ("X left C\nY|X left D*", "5"),
        ("Y left\n* right A", "2"),
        ("avoid A\nX left", "3"),
    ],
)
def test_each_kind_of_search(rule, expected):
    assert head(HeadRules.from_text(rule), "(X (A 1) (A 2) (B 3) (B 4) (DD 5))") == expected


def test_a_stored_file_is_read_and_survives_text_and_pickle():
    rules = load_head_rules(SAMPLES / "head.rules")
    for each in (rules, HeadRules.from_text(rules.to_text()), pickle.loads(pickle.dumps(rules))):
        assert head(each, "(VP (VV a) (VV b) (PUNCT c))") == "b"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("NP left NN\n\nVP leftwards VB", "line 3: after the label 'VP'.*'leftwards'"),
        ("NP", "line 1: .*there is nothing"),
        ("version 2\nNP left", "line 1: only version 1"),
        ("# nothing", "there are no head rules"),
    ],
)
def test_a_bad_file_is_an_error_with_its_line(tmp_path, text, message):
    (tmp_path / "mine.rules").write_text(text, encoding="utf-16")
    with pytest.raises(InputError, match=f"mine.rules.*{message}"):
        load_head_rules(tmp_path / "mine.rules")


def test_an_unknown_name_lists_the_known():
    with pytest.raises(InputError, match="'french'.*english, ancora, ctb"):
        load_head_rules("french")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("(TOP (S (NP (DT The) (NN dog)) (VP (VBD left)) (. .)))", "english"),
        (CHINESE, "ctb"),
        ("(TOP (S (NP (ART Der) (NN Hund)) (VVFIN geht) ($. .)))", "default"),
        ("(TOP)", "default"),
    ],
)
def test_rules_are_guessed_from_labels_and_tags(text, name):
    assert guess_head_rules([Tree.from_string(text)]).name == name


@pytest.mark.parametrize("corpus", ["craft", "masc", "sinica"])
def test_rules_are_guessed_for_the_corpora(data, corpus):
    rules = guess_head_rules(read_trees(data / "treebanks" / f"{corpus}.dev.mrg"))
    assert rules.name == ("default" if corpus == "sinica" else "english")


@given(trees)
def test_punctuation_is_no_head_beside_a_word(tree):
    for number, leaf in enumerate(tree.leaves()):
        leaf.word = "…" if leaf.label == "," else f"w{number}"
    for node in load_head_rules("default").mark(tree).subtrees():
        assert node.head.word != "…" or set(node.words()) == {"…"}


def test_dependencies_follow_the_heads():
    tree = load_head_rules("ctb").mark(Tree.from_string(CHINESE))
    assert dependencies(tree.to_parse()) == [1, -1, 3, 4, 1, 1]


@given(trees, st.randoms(use_true_random=False))
def test_dependencies_match_those_read_off_the_nodes(tree, random):
    for node in tree.subtrees():
        node.head_child = random.randrange(len(node)) if node.children else None
    tree.head_child = next((i for i, child in enumerate(tree) if not child.is_leaf), 0)
    place = {id(leaf): index for index, leaf in enumerate(tree.leaves())}
    expected = [-1] * len(place)
    for node in tree.subtrees():
        if node.parent and not node.is_head:
            expected[place[id(node.head)]] = place[id(node.parent.head)]
    assert dependencies(tree.to_parse()) == expected


def test_dependencies_need_heads():
    with pytest.raises(SrconstError, match="NP has no head"):
        dependencies(Tree.from_string("(TOP (NP (DT a) (NN b)))").to_parse())
