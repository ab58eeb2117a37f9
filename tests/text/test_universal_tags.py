import pytest

from spacy_srconst import Tree
from spacy_srconst.text.universal_tags import BY_TAG, BY_WORD, is_penn_english, tags_in_tree


@pytest.mark.parametrize(
    ("brackets", "expected"),
    [
        ("(VP (VBP have) (RB n’t) (VP (VBN eaten)))", "AUX PART VERB"),
        ("(VP (VBP have) (NP (NN something)))", "VERB PRON"),
        (
            "(SQ (VBD Did) (NP (DT that)) (VP (VB do) (NP (DT that) (NN job))))",
            "AUX PRON VERB DET NOUN",
        ),
        ("(S (NP (NNP Kim)) (VP (VBZ is) (ADJP (JJ ill))))", "PROPN AUX ADJ"),
        ("(S (NP (EX There)) (VP (MD may) (VP (VB be) (NP (CD two)))))", "PRON AUX VERB NUM"),
        ("(VP (VBD got) (VP (VBN paid)))", "AUX VERB"),
        ("(PP (IN after) (NP (NN lunch)))", "ADP NOUN"),
        ("(PP (IN after) (S (VP (VBG eating))))", "SCONJ VERB"),
        ("(SBAR (IN since) (S (VP (VBD left))))", "SCONJ VERB"),
        ("(VP (TO to) (VP (VB go) (PP (TO to) (NP (NN bed)))))", "PART VERB ADP NOUN"),
        ("(WHNP (WDT which) (NN one)) (WHNP (WDT which))", "DET NOUN PRON"),
        ("(NP (DT both) (NNS cats) (CC and) (NNS dogs))", "CCONJ NOUN CCONJ NOUN"),
        ("(ZZ odd) (. .)", " PUNCT"),
    ],
)
def test_the_word_and_the_tree_decide(brackets, expected):
    tree = Tree.from_string(f"(TOP {brackets})")
    assert " ".join(tags_in_tree(tree.words(), tree.to_parse())) == expected


def test_the_table_of_words_has_only_exceptions_in_lower_case():
    assert all(
        name != BY_TAG[tag] and word == word.lower() for (tag, word), name in BY_WORD.items()
    )


def test_tag_sets_that_only_share_some_names_are_told_apart():
    assert is_penn_english(["NN", "DT", "VBZ", ".", "ODD"])
    assert not is_penn_english(["NN", "DT", "CD", "VV", "PU", "AD"]) and not is_penn_english([])
