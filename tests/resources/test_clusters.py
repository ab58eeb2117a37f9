import itertools
import math
import random
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_srconst.errors import InputError, SrconstError
from spacy_srconst.resources.brown import Exchange, merge_classes
from spacy_srconst.resources.clusters import Clusters, mutual_information
from spacy_srconst.resources.sources import Reader
from spacy_srconst.resources.word_pairs import build_clusters

SAMPLES = Path(__file__).parents[1] / "samples"
TOKENS = Reader("tokens")
KINDS = [
    ["the", "a", "this"],
    ["cat", "dog", "bird", "fox"],
    ["sees", "likes", "bites"],
    ["today", "often"],
]


def likelihood(pairs, classes):
    """The class bigram model's log-likelihood, straight from its definition."""
    joint, first, second = Counter(), Counter(), Counter()
    for (a, b), count in pairs.items():
        joint[classes[a], classes[b]] += count
        first[classes[a]] += count
        second[classes[b]] += count
    return sum(n * math.log(n / first[c] / second[d]) for (c, d), n in joint.items() if n)


@pytest.fixture
def text(tmp_path):
    choose = random.Random(0).choice
    lines = [" ".join(choose(KINDS[kind]) for kind in (0, 1, 2, 0, 1, 3)) for _ in range(300)]
    path = tmp_path / "text.txt"
    path.write_text("\n".join(lines))
    return path


words = st.integers(0, 7)
counts = st.integers(1, 4) | st.integers(60_000, 70_000)


@given(
    st.dictionaries(st.tuples(words, words), counts, min_size=1),
    st.lists(st.integers(0, 3), min_size=8, max_size=8),
)
def test_each_word_moves_to_the_class_that_brute_force_finds_best(pairs, classes):
    first, second = np.array(list(pairs)).T
    search = Exchange(first, second, np.array(list(pairs.values())), np.array(classes), 3)
    for word in range(8):
        before = search.classes.tolist()
        best = max(likelihood(pairs, [*before[:word], c, *before[word + 1 :]]) for c in range(3))
        gain = search.sweep(word, word + 1)
        assert likelihood(pairs, search.classes) == pytest.approx(best, abs=1e-3)
        if before[word] < 3:
            assert gain == pytest.approx(best - likelihood(pairs, before), abs=1e-3)


@given(st.lists(st.just(0) | counts, min_size=49, max_size=49))
def test_each_merge_is_the_one_that_brute_force_finds_best(cells):
    table = np.reshape(cells, (7, 7))
    pairs, classes = dict(np.ndenumerate(table)), list(range(7))

    def merged(a, b):
        return [a if c == b else c for c in classes]

    for merge in merge_classes(table, 6):
        choices = itertools.combinations(set(classes[:6]), 2)
        best = max(likelihood(pairs, merged(*choice)) for choice in choices)
        classes = merged(*merge)
        assert likelihood(pairs, classes) == pytest.approx(best, abs=1e-5)
    assert classes == [0, 0, 0, 0, 0, 0, 6]


def test_compiled_code_refuses_words_that_do_not_exist():
    one = np.array([1])
    with pytest.raises(IndexError):
        Exchange(np.array([5]), one, one, np.array([0, 1]), 2)
    with pytest.raises(ValueError):
        Exchange(one, one, one, np.array([0, 1]), 2).sweep(0, 3)
    with pytest.raises(ValueError):
        merge_classes(np.ones((2, 2)), 3)


def test_mutual_information_of_two_alternating_classes_is_one_bit():
    assert mutual_information(np.array([[0, 5], [5, 0]])) == pytest.approx(1)


def test_clusters_are_the_parts_of_speech_of_a_toy_language(text):
    paths = build_clusters(text, 4, reader=TOKENS).paths
    found = [{word for word in paths if paths[word] == path} for path in set(paths.values())]
    assert sorted(map(sorted, found)) == sorted(map(sorted, KINDS))


def test_paths_are_the_leaves_of_a_binary_tree(text):
    paths = set(build_clusters(text, 7, reader=TOKENS).paths.values())
    assert len(paths) == 7
    assert sum(2 ** -len(path) for path in paths) == 1
    assert not any(a.startswith(b) for a, b in itertools.permutations(paths, 2))


def test_spilling_changes_nothing(text):
    spilled = build_clusters(text, 6, reader=TOKENS, memory=20_000)
    assert spilled == build_clusters(text, 6, reader=TOKENS)


def test_words_are_normalised_and_rare_ones_left_out(tmp_path):
    path = tmp_path / "text.txt"
    path.write_text('The 12 “ x\nthe 34 "\nThe 12 once', encoding="utf-8")
    folded = build_clusters(path, 50, reader=TOKENS, min_count=2)
    assert (folded.frequencies, folded.key) == ({"the": 3, "00": 3, '"': 2}, "n")
    cased = build_clusters(path, 50, reader=TOKENS, min_count=2, keep_case=True)
    assert (cased.frequencies, cased.key) == ({"The": 2, "12": 2, '"': 2}, "w")
    common = build_clusters(path, 50, reader=TOKENS, min_count=1, max_vocabulary=2)
    assert set(common.paths) == {"the", "00"}


def test_too_little_text_or_a_wild_number_of_clusters_is_refused(tmp_path, text):
    (tmp_path / "empty.txt").touch()
    with pytest.raises(InputError, match="nothing to cluster"):
        build_clusters(tmp_path / "empty.txt", reader=TOKENS)
    with pytest.raises(SrconstError, match="2 to 5000"):
        build_clusters(text, 10**6, reader=TOKENS)


def test_paths_file_round_trips(tmp_path):
    clusters = Clusters({"new york": "10", "é": "0", "7": "11"}, {"new york": 4, "é": 2, "7": 9})
    clusters.write(tmp_path / "paths")
    assert (tmp_path / "paths").read_text("utf-8") == "0\té\t2\n10\tnew york\t4\n11\t7\t9\n"
    assert Clusters.read(tmp_path / "paths") == clusters


def test_stored_paths_file_opens():
    assert Clusters.read(SAMPLES / "clusters.paths").by_key()["cats"] == "10"


@pytest.mark.parametrize(
    "text", ["\ufeff01\tcat\t3\r\n\r\n1\tdog\t2", "01 cat 3\n1   dog 2\n", "01\tcat\n1\tdog\t\n"]
)
def test_paths_files_of_other_tools_are_read(tmp_path, text):
    (tmp_path / "paths").write_bytes(text.encode())
    assert Clusters.read(tmp_path / "paths").paths == {"cat": "01", "dog": "1"}


def test_a_foreign_list_is_keyed_as_the_parser_spells_words():
    lower = Clusters({"1990": "0", "2001": "1", "-LRB-": "10"}, {"1990": 5, "2001": 9, "-LRB-": 1})
    assert (lower.key, lower.by_key()) == ("n", {"0000": "1", "(": "10"})
    cased = Clusters({"May": "0", "may": "1"}, {"May": 1, "may": 2})
    assert (cased.key, cased.by_key()) == ("w", {"May": "0", "may": "1"})


def test_a_bad_paths_line_is_named(tmp_path):
    (tmp_path / "paths").write_text("0\tcat\t1\ndog\t17\n")
    with pytest.raises(InputError, match="line 2: 'dog"):
        Clusters.read(tmp_path / "paths")
