"""Each mend, on a tree that it changes and on its nearest neighbour that it must leave alone."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from short_trees import outline, short_tree

from spacy_srconst.corpora.mending import mend

TO_GO = "(S (VP to/TO (VP go/VB)))"
WE_WON = "(S (NP we/PRP) (VP won/VBD))"

CHANGED = {
    f"(NP (NP the/DT right/NN) {TO_GO})": "(NP the right (S (VP to (VP go))))",
    f"(NP (NP the/DT fact/NN) (SBAR that/IN {WE_WON}))": (
        "(NP the fact (SBAR that (S (NP we) (VP won))))"
    ),
    f"(ADJP (ADJP able/JJ) {TO_GO})": "(ADJP able (S (VP to (VP go))))",
    "(ADVP (ADVP away/RB) (PP from/IN (NP us/PRP)))": "(ADVP away (PP from (NP us)))",
    "(ADJP older/JJR (PP than/IN (NP us/PRP)))": "(ADJP (ADJP older) (PP than (NP us)))",
    "(NP (QP $/$ 27/CD))": "(NP $ 27)",
    "(NP (QP a/DT few/JJ) days/NNS)": "(NP a few days)",
    "(NP (QP about/RB 5/CD %/NN))": "(NP (QP about 5) %)",
    "(NP (QP 50/CD mM/NN) salt/NN)": "(NP (NML 50 mM) salt)",
    "(NP (QP (ADVP at/IN least/JJS) six/CD) cats/NNS)": "(NP (QP at least six) cats)",
    "(NP a/DT 12/CD %/NN stake/NN)": "(NP a (ADJP 12 %) stake)",
    "(NP a/DT (NML (QP $/$ 250/CD)) fine/NN)": "(NP a (ADJP $ 250) fine)",
    "(NP a/DT (QP $/$ 2/CD billion/CD) annual/JJ loss/NN)": (
        "(NP a (ADJP (QP $ 2 billion)) annual loss)"
    ),
    "(ADJP (NML seven/CD years/NNS) old/JJ)": "(ADJP (NP seven years) old)",
    "(NP (QP one/CD of/IN) the/DT cats/NNS)": "(NP (NP one) (PP of (NP the cats)))",
    "(NP (NP (QP some/DT of/IN) the/DT cats/NNS) (PP in/IN (NP town/NN)))": (
        "(NP (NP some) (PP of (NP (NP the cats) (PP in (NP town)))))"
    ),
    "(NP Tempe/NNP ,/, Arizona/NNP)": "(NP (NP Tempe) , (NP Arizona))",
    "(NP (NML Al/NNP Roe/NNP) ,/, the/DT cook/NN)": "(NP (NP Al Roe) , (NP the cook))",
    "(NP an/DT arm/NN (PP of/IN (NP his/PRP)))": "(NP (NP an arm) (PP of (NP his)))",
    "(NP (NP (NP tea/NN) (PP from/IN (NP Goa/NNP))) (VP sold/VBN))": (
        "(NP (NP tea) (PP from (NP Goa)) (VP sold))"
    ),
    f"(VP make/VB (SINV (ADJP sure/JJ) (SBAR {WE_WON})))": (
        "(VP make (ADJP sure (SBAR (S (NP we) (VP won)))))"
    ),
    f"(SBAR (ADVP even/RB) if/IN {WE_WON})": "(SBAR even if (S (NP we) (VP won)))",
    f"(PP in/IN (NP (NP order/NN) {TO_GO}))": "(SBAR in order (S (VP to (VP go))))",
    f"(PP in/IN (NP (NP case/NN) (SBAR {WE_WON})))": "(SBAR in case (S (NP we) (VP won)))",
    "(SBAR before/IN (S (VP buying/VBG)))": "(PP before (S (VP buying)))",
    "(VP helped/VBD (NP me/PRP) (S (VP win/VB)))": "(VP helped (S (NP me) (VP win)))",
    "(VP go/VB (ADVP today/RB))": "(VP go (NP today))",
    "(ADVP of/RB course/RB)": "(PP of (NP course))",
    f"(UCP (S (VP Look/VB)) ,/, {WE_WON})": "(S (S (VP Look)) , (S (NP we) (VP won)))",
    f"(S {WE_WON} ,/, (S (ADVP so/RB) (VP go/VB)))": "(S (S (NP we) (VP won)) , so (S (VP go)))",
    f"(S (S (NP we/PRP) (VP-UNF had/VBD)) --/: {WE_WON})": (
        "(S (EDITED (S (NP we) (VP had))) -- (NP we) (VP won))"
    ),
    "(S (NP Al/NNP) (ADVP ,/, too/RB) (VP ,/, left/VBD))": "(S (NP Al) , (ADVP too) , (VP left))",
    "(S (NP a/DT <</`` club/NN) >>/'' (VP met/VBD))": "(S (NP a << club >>) (VP met))",
    "(S (VP join/VB (NP a/DT <</`` club/NN)) ./. >>/'')": "(S (VP join (NP a << club . >>)))",
    "(S (NP <</`` we/PRP) (VP won/VBD >>/''))": "(S << (NP we) (VP won) >>)",
    "(S <</`` (NP big/JJ >>/'' cats/NNS) (VP won/VBD))": "(S (NP << big >> cats) (VP won))",
}

KEPT = [
    f"(NP (NP a/DT place/NN) (SBAR {TO_GO}))",
    f"(NP (NP the/DT cup/NN) (SBAR (WHNP that/WDT) {WE_WON}))",
    f"(NP (NP such/JJ luck/NN) (SBAR that/IN {WE_WON}))",
    "(ADJP (ADJP older/JJR) (PP than/IN (NP us/PRP)))",
    "(ADJP (ADJP as/RB old/JJ) (PP as/IN (NP us/PRP)))",
    "(ADVP (ADVP here/RB) (PP in/IN (NP town/NN)))",
    "(NP (QP $/$ 2/CD billion/CD))",
    "(NP (QP two/CD dozen/NN) eggs/NNS)",
    "(NP (QP 5/CD %/NN to/TO 9/CD %/NN))",
    "(NP 12/CD %/NN)",
    "(NP $/$ 95/CD dollars/NNS)",
    "(ADJP (NML seven/CD -/HYPH year/NN) -/HYPH old/JJ)",
    "(NP (NML May/NNP 25/CD) ,/, 2001/CD)",
    "(NP Acme/NNP ,/, Inc./NNP)",
    "(NP Peru/NNP ,/, Chad/NNP ,/, Mali/NNP)",
    "(NP (NP (NP tea/NN) (PP from/IN (NP Goa/NNP))) ,/, (VP sold/VBN))",
    "(SBAR while/IN (S (VP buying/VBG)))",
    f"(VP told/VBD (NP me/PRP) {TO_GO})",
    "(UCP (ADJP rich/JJ) and/CC (NP a/DT fool/NN))",
    "(SINV (ADVP-PRD so/RB) (VP is/VBZ) (NP Al/NNP))",
    "(NP (NP a/DT <</`` cat/NN) (PP in/IN (NP town/NN)) >>/'')",
]


@pytest.mark.parametrize(("given_tree", "mended"), CHANGED.items())
def test_a_tree_gets_penns_brackets(given_tree, mended):
    assert outline(mend(short_tree(given_tree))) == mended


@pytest.mark.parametrize("text", KEPT)
def test_a_tree_with_penns_brackets_keeps_them(text):
    assert outline(mend(short_tree(text))) == outline(short_tree(text))


def test_a_hyphen_between_clauses_or_beside_another_is_a_dash():
    assert mend(short_tree(f"(S {WE_WON} -/HYPH {WE_WON})")).tags()[2] == ":"
    assert mend(short_tree("(NP a/NN -/HYPH -/HYPH b/NN)")).tags() == ["NN", ":", ":", "NN"]
    assert mend(short_tree("(NP a/NN -/HYPH b/NN)")).tags()[1] == "HYPH"


def test_a_phrase_keeps_its_function_tags():
    tree = mend(short_tree("(S (NP-SBJ (QP one/CD of/IN) us/PRP) (VP won/VBD))"))
    assert (tree[0, 0].full_label, tree[0, 0, 0].full_label) == ("NP-SBJ", "NP")


LEAVES = (
    "a/DT cat/NN Al/NNP 5/CD %/NN $/$ of/IN in/IN than/IN that/IN order/NN so/RB even/RB to/TO"
    " sure/JJ older/JJR help/VB going/VBG today/NN and/CC 's/POS ,/, ./. -/HYPH <</`` >>/''"
)
LABELS = ["NP", "NP", "NML", "QP", "ADJP", "ADVP", "PP", "S", "SBAR", "SINV", "UCP", "VP", "VP-UNF"]
phrases = st.recursive(
    st.sampled_from(LEAVES.split()),
    lambda below: st.builds(
        lambda label, children: f"({label} {' '.join(children)})",
        st.sampled_from(LABELS),
        st.lists(below, min_size=1, max_size=4),
    ),
    max_leaves=14,
)


@given(st.sampled_from(LABELS), st.lists(phrases, min_size=1, max_size=4))
def test_whatever_the_tree_its_words_stay_under_one_phrase_and_no_phrase_is_empty(label, children):
    tree = short_tree(f"({label} {' '.join(children)})")
    before, mended = str(tree), mend(tree)
    assert mended.words() == tree.words() and str(tree) == before
    assert len(mended) == 1
    for phrase in mended.phrases():
        assert phrase.children and all(child.parent is phrase for child in phrase)
