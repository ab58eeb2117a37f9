import random
from collections import Counter

import pytest

from spacy_srconst.errors import InputError
from spacy_srconst.evaluation import Counts, score_parses, score_trees
from spacy_srconst.trees import Parse, Tree, read_trees

GOLD = "(TOP (S (NP (DT The) (NN cat)) (VP (VBD gave) (PRT (RP up))) (. .)))"


def counts(gold, test):
    return score_trees([Tree.from_string(gold)], [Tree.from_string(test)]).total


def test_a_particle_equals_an_adverb_phrase_and_punctuation_may_attach_anywhere():
    test = "(TOP (S (NP (DT The) (NN cat)) (VP (VBD gave) (ADVP (RB up) (. .)))))"
    assert counts(GOLD, test) == Counts(4, 4, 4, crossing=0, words=4, correct_tags=3)


def test_gold_tags_decide_what_is_punctuation():
    test = "(TOP (S (NP (: The) (NN cat)) (VP (VBD gave) (PRT (RP up))) (NP (NN .))))"
    assert counts(GOLD, test) == Counts(4, 4, 4, crossing=0, words=4, correct_tags=3)


def test_figures_are_per_cent_over_all_sentences():
    wrong = "(TOP (S (DT The) (VP (NN cat) (VBD gave)) (RP up) (. .)))"
    gold = [Tree.from_string(GOLD)] * 2
    scores = score_trees(gold, [gold[0], Tree.from_string(wrong)])
    assert scores.sentences == [Counts(4, 4, 4, 0, 4, 4), Counts(1, 4, 2, 1, 4, 4)]
    assert repr(scores) == (
        "Scores(precision=83.33, recall=62.50, f1=71.43, exact=50.00, tag_accuracy=100.00)"
    )


def test_a_phrase_given_without_a_root_is_scored_itself():
    phrase = Tree.from_string(GOLD)[0]
    assert score_trees([phrase], [phrase]).total.gold == 4


def test_nothing_to_score_gives_zeros():
    assert set(score_parses([], []).to_dict().values()) == {0.0}


def test_sides_that_do_not_line_up_are_refused():
    one, two = Parse(["A"], [], []), Parse(["A", "B"], [], [])
    with pytest.raises(InputError, match="parsed trees end after 1"):
        score_parses([one, one], [one])
    with pytest.raises(InputError, match="sentence 2 has 1 words in the gold tree and 2"):
        score_parses([one, one], [one, two])


def random_tree(generator, tags):
    nodes = [Tree(tag, word="w") for tag in tags]
    for _ in range(generator.randrange(12)):
        start = generator.randrange(len(nodes))
        end = start + generator.randint(1, 3)
        nodes[start:end] = [Tree(generator.choice("AB"), nodes[start:end])]
    return Tree("TOP", nodes)


def word_sets(tree):
    places = {id(leaf): place for place, leaf in enumerate(tree.leaves()) if leaf.label != ","}
    phrases = [node for node in tree.subtrees() if node.label in ("A", "B")]
    covered = [frozenset(places.get(id(leaf)) for leaf in node.leaves()) for node in phrases]
    return [
        (node.label, words - {None})
        for node, words in zip(phrases, covered, strict=True)
        if words - {None}
    ]


def test_counts_equal_those_from_comparing_every_pair_of_word_sets():
    generator = random.Random(0)
    for _ in range(500):
        tags = generator.choices("NNN,", k=generator.randint(1, 10))
        trees = random_tree(generator, tags), random_tree(generator, tags)
        gold, test = map(word_sets, trees)
        matched = sum((Counter(gold) & Counter(test)).values())
        crossing = sum(any(a & b and a - b and b - a for _, a in gold) for _, b in test)
        total = score_trees(trees[:1], trees[1:]).total
        assert total[:4] == (matched, len(gold), len(test), crossing)


def test_very_deep_trees():
    length = 20_000
    right = [number for start in range(length - 1) for number in (start, length, start)]
    left = [number for end in range(length, 1, -1) for number in (0, end, 0)]
    gold, test = (Parse(["N"] * length, ["X"] * (length - 1), spans) for spans in (right, left))
    assert score_parses([gold], [test]).total[:4] == (1, length - 1, length - 1, length - 2)


def test_masc_figures_are_those_of_evalb(data):
    gold = read_trees([data / "treebanks/masc.dev.mrg"])
    test = read_trees([data / "evalb/masc-dev.parsed"])
    report = (data / "evalb/masc-dev.expected").read_text().splitlines()
    expected = [Counts(*map(int, line.split()[5:11])) for line in report[3:1199]]
    assert score_trees(gold, test).sentences == expected
