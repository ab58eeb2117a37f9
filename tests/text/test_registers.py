from random import Random

from short_trees import outline, short_tree
from small_models import sample

from spacy_srconst.text import registers
from spacy_srconst.trees.formats.cleaning import prune

RAIN = "(S (NP The/DT rain/NN) (VP floods/VBZ (NP a/DT town/NN)) ./.)"


def test_a_transcript_has_no_punctuation_and_no_phrase_of_it():
    tree = short_tree("(S (INTJ Oh/UH) (PRN --/:) (NP we/PRP) ,/, (VP won/VBD) !/.)")
    registers.drop_punctuation(tree)
    assert outline(tree) == "(S (INTJ Oh) (NP we) (VP won))"


def test_a_tree_of_punctuation_alone_keeps_it():
    registers.drop_punctuation(tree := short_tree("(X ***/NFP)"))
    assert tree.words() == ["***"]


def test_only_dashes_become_hyphens():
    registers.space_dashes(tree := short_tree("(NP (NP a/NN) —/: (NP 1/CD –/SYM 2/CD) ;/:)"))
    assert tree.text == "a - 1 – 2 ;"


def test_a_headline_is_a_clause_in_the_present_without_articles():
    tree = short_tree(f"(S (NP I/PRP) (VP hear/VBP (SBAR {RAIN})))")
    found = {outline(h) for seed in range(20) for h in registers.headlines(tree, Random(seed))}
    assert found == {"(S (NP Rain) (VP Floods (NP Town)))", "(S (NP Rain) (VP floods (NP town)))"}
    assert tree.text == "I hear The rain floods a town ."
    assert not list(registers.headlines(short_tree(RAIN.replace("VBZ", "VBD")), Random(0)))


def test_a_repair_repeats_the_words_after_it_and_leaves_the_phrases_as_they_were():
    n_repairs = 0
    for seed, given in enumerate(sample("train")):
        registers.add_repair(tree := given.copy(), Random(seed))
        repairs = [node.text.lower() for node in tree.subtrees("EDITED")]
        prune(tree, lambda node: node.label == "EDITED" or node.text in ("uh", "um", "er"))
        assert tree.to_parse().labels == given.to_parse().labels
        assert all(repair in given.text.lower() for repair in repairs)
        n_repairs += len(repairs)
    assert n_repairs > 100


def test_penns_tokens_keep_hyphenated_words_whole():
    known = "(ADJP well/RB -/HYPH known/VBN)"
    tree = short_tree(f"(NP \"/`` a/DT {known} son/NN -/HYPH in/IN -/HYPH law/NN \"/'')")
    registers.tokenise_as_penn(tree)
    assert outline(tree) == "(NP `` a well-known son-in-law '')"
    assert tree.tags() == ["``", "DT", "JJ", "NN", "''"]
