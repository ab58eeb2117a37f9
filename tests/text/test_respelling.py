import pytest
from hypothesis import given
from hypothesis import strategies as st
from lookup_pipe import lookup_pipeline
from spacy.tokens import Doc

DEFECTS = (
    "(NP (NML (NN DBA) (HYPH /) (CD 1)) (JJ non-fatal) (NNS defects)"
    " (PP (IN in) (NP (NN phase) (CD I))) (. .))"
)
newer = lookup_pipeline(DEFECTS)
older = lookup_pipeline()  # its trees have no HYPH


def shown(nlp, text):
    nlp(text)
    return " ".join(nlp.get_pipe("lookup_constituency").shown[-1])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("well-known E2f1-null anti-mouse co-op", "well - known E2f1 - null anti-mouse co-op"),
        ("Rb−/− DBA/1 mice [12,13]", "Rb − / − DBA / 1 mice [ 12 , 13 ]"),
        ("Li et al. show it in Fig. 3G at 37°C!!", "Li et al. show it in Fig. 3G at 37 °C !!"),
        ("1,200 at 10:30 on 9/11", "1,200 at 10:30 on 9/11"),
        ("http://example.org/a-b a-b@example.org", "http://example.org/a-b a-b@example.org"),
        ("I cannot go to the U.S.", "I can not go to the U.S."),
    ],
)
def test_raw_text_is_cut_as_newer_treebanks_cut_it(text, words):
    assert shown(newer, text) == words


def test_hyphens_are_joined_for_a_treebank_that_does_not_cut_them():
    assert (
        shown(older, "a well-to-do and/or E2f1-null - man") == "a well-to-do and/or E2f1-null - man"
    )


def test_given_tokens_are_shown_as_they_are():
    assert (
        shown(newer, Doc(newer.vocab, words=["E2f1-null", "Fig", ".", "2"])) == "E2f1-null Fig . 2"
    )


def test_the_tree_comes_back_with_one_leaf_a_token():
    doc = newer("DBA/1 non-fatal defects in phase I.")
    assert str(doc._.parse_tree[0]) == (
        "(NP (NML (NN DBA/1)) (JJ non) (HYPH -) (JJ fatal) (NNS defects)"
        " (PP (IN in) (NP (NN phase) (CD I.))))"
    )
    assert [token.tag_ for token in doc] == doc._.parse_tree.tags()


@given(st.lists(st.sampled_from([*'-/.,:!°CG3 \n+("', "non", "Fig", "ab", "--", "\xa0"])))
def test_any_text_keeps_its_tokens_and_has_heads_inside_phrases(pieces):
    for nlp in newer, older:
        doc = nlp("".join(pieces))
        tree = doc._.parse_tree
        assert tree.words() == [token.text for token in doc if not token.is_space]
        assert all(node.head in node.span for top in tree for node in top.subtrees())
