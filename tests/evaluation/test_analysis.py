import pytest
from analysed_trees import FIRST, GOLD, SECOND, as_trees

from spacy_srconst.errors import InputError
from spacy_srconst.evaluation import Parameters, score_trees
from spacy_srconst.evaluation.analysis import Analysis
from spacy_srconst.evaluation.comparison import compare_parsers
from spacy_srconst.evaluation.pairing import read_parsed
from spacy_srconst.trees import Tree, read_trees


def analyze(parsed, gold=GOLD, **settings):
    return Analysis(as_trees(gold), as_trees(parsed), **settings)


def brackets(groups):
    return [(name, *getattr(counts, "total", counts)[:3]) for name, counts in groups.items()]


def test_labels_come_by_frequency_and_a_match_counts_under_the_gold_one():
    assert brackets(analyze(FIRST).by_label) == [
        ("NP", 3, 5, 3),
        ("S", 2, 2, 2),
        ("VP", 2, 2, 3),
        ("PP", 1, 1, 1),
        ("PRT", 1, 1, 1),
    ]


def test_a_span_is_as_long_as_its_words_without_punctuation():
    expected = [("1", 4, 4, 4), ("2", 3, 4, 4), ("3", 0, 1, 0), ("4", 1, 1, 1), ("5", 1, 1, 1)]
    assert brackets(analyze(FIRST).by_span_length) == expected


def test_sentence_lengths_include_their_upper_end():
    lines = [f"(NP {'(NN a) ' * length})" for length in (10, 11, 20, 70, 71)]
    expected = [("1-10", 1, 1, 1), ("11-20", 2, 2, 2), ("61-70", 1, 1, 1), ("71+", 1, 1, 1)]
    assert brackets(analyze(lines, lines).by_sentence_length) == expected


def test_unknown_words():
    analysis = analyze(FIRST, known_words={"We", "saw", "men", "with", "Give", "up", "Good"})
    assert brackets(analysis.by_unknown_words) == [("0", 3, 3, 3), ("1", 0, 1, 1), ("2", 6, 7, 6)]
    assert analysis.to_dict()["unknown_words"] == {"words": 2, "tag_accuracy": 50}
    assert analyze(FIRST).to_dict()["by_unknown_words"] is None


def test_confusions_of_tags_and_of_actions():
    analysis = analyze(FIRST)
    assert analysis.tag_confusions == {("RP", "RB"): 1, ("NN", "VB"): 1}
    assert analysis.action_confusions == {
        ("SHIFT", "REDUCE-L-VP*"): 1,
        ("UNARY-PRT", "UNARY-ADVP"): 1,
        ("REDUCE-R-NP", "REDUCE-R-VP"): 1,
    }


def test_a_failed_parse_finds_nothing_and_has_no_mistakes_to_sort():
    analysis = analyze([None, *GOLD[1:]])
    assert (analysis.failed, analysis.scores.total) == (1, (4, 11, 4, 0, 9, 4))
    assert not analysis.tag_confusions and not any(analysis.first_mistakes.values())
    assert analyze([None], ["(TOP (UH Oh))"]).scores.exact == 0


def test_parameters_decide_what_matches():
    unlabelled = Parameters(labeled=False)
    assert analyze(FIRST, parameters=unlabelled).scores.total[:3] == (10, 11, 10)


def test_roots_and_the_spelling_of_punctuation_do_not_matter():
    gold = ['(TOP (NP (`` ") (NN a)))'] * 3
    parsed = ["(NP (`` ``) (NN a))", "(ROOT (NP (`` “) (NN a)))", '( (NP (`` ") (NN a)))']
    assert analyze(parsed, gold).scores.total[:3] == (3, 3, 3)


def test_the_trees_are_left_as_they_were():
    trees = as_trees([GOLD[0].replace("TOP", "ROOT")])
    Analysis(trees, as_trees(FIRST[:1])).to_dict()
    assert trees[0].label == "ROOT" and trees[0][0].head_child is None


def test_deep_trees():
    words = 3000
    right = Tree.from_string("(X (A a) " * words + ")" * words)
    left = Tree.from_string("(X " * words + "(A a)) " * words)
    analysis = Analysis([right], [left])
    assert analysis.scores.total[:3] == (1, words, words)
    assert analysis.first_mistakes["shift_unary"] == 1


def test_nothing_to_analyze():
    with pytest.raises(InputError, match="no gold sentences"):
        Analysis([], [])


def test_every_breakdown_adds_up_to_the_score(data):
    gold = list(read_trees(data / "treebanks/masc.dev.mrg"))
    parsed = read_parsed(data / "evalb/masc-dev.parsed", len(gold))
    pairs = [(x, y) for x, y in zip(gold, parsed, strict=True) if y and x.words() == y.words()]
    gold, parsed = zip(*pairs[:200], strict=True)
    analysis, scores = Analysis(gold, parsed, known_words={"the"}), score_trees(gold, parsed)
    assert analysis.scores.to_dict() == scores.to_dict()
    for name in "label", "span_length", "sentence_length", "unknown_words":
        _, *columns = zip(*brackets(getattr(analysis, f"by_{name}")), strict=True)
        assert tuple(map(sum, columns)) == scores.total[:3]
    assert analysis.tag_confusions.total() == scores.total.words - scores.total.correct_tags


def test_a_comparison_of_two_parsers():
    comparison = compare_parsers(analyze(FIRST), analyze(SECOND))
    values = {name: (x.first.value, x.second.value) for name, x in comparison.differences.items()}
    assert values == {
        "f1": (1800 / 21, 2000 / 21),
        "precision": (90, 100),
        "recall": (900 / 11, 1000 / 11),
        "exact": (100 / 3, 200 / 3),
        "tag_accuracy": (700 / 9, 100),
    }
    assert comparison.gains == [1, -1, 2]
    assert comparison.wins == {"first": 1, "second": 2, "tied": 0}


def test_what_becomes_of_first_mistakes():
    def tree(first, second):
        return f"(S ({first} (A a)) ({second} (B b)))"

    first = [tree(*labels) for labels in ("ZY", "ZY", "ZY", "ZY", "XZ", "XY", "XY", "ZY")]
    second = [*(tree(*labels) for labels in ("XY", "XZ", "ZZ", "WY", "ZY", "XZ", "XY")), None]
    for number, change in enumerate(
        ["corrected", "later", "same", "other", "earlier", "new", "", ""]
    ):
        sides = (analyze([side[number]], [tree("X", "Y")]) for side in (first, second))
        changes = compare_parsers(*sides, samples=1).mistake_changes
        assert "".join(name * count for name, count in changes.items()) == change


def test_analyses_of_other_gold_trees_are_not_compared():
    with pytest.raises(InputError, match="different gold trees"):
        compare_parsers(analyze(FIRST), analyze(FIRST, SECOND))
