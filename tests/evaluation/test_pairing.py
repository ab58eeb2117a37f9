import gzip

import pytest

from spacy_srconst.errors import InputError
from spacy_srconst.evaluation.pairing import check_words, read_parsed

ONE, TWO = "(TOP (NP (NN one)))", "(TOP (NP (NN two)))"


@pytest.fixture
def read(tmp_path):
    def run(text, count):
        (tmp_path / "parsed").write_bytes(text if isinstance(text, bytes) else text.encode())
        return [tree and str(tree) for tree in read_parsed(tmp_path / "parsed", count)]

    return run


@pytest.mark.parametrize(
    "failure", ["", " ", "(())", " ( ) ", "(TOP)", "(ROOT ( ))", "SENTENCE_SKIPPED_OR_UNPARSABLE"]
)
def test_a_failed_parse_keeps_its_place(read, failure):
    text = "\n".join([failure, ONE, failure, failure, TWO, failure, "", ""])
    assert read(text, 6) == [None, ONE, None, None, TWO, None]


def test_blank_lines_only_part_the_trees_where_none_is_missing(read):
    assert read(f"\n{ONE}\n\n(())\n\n{TWO}\n\n", 3) == [ONE, None, TWO]


def test_indented_trees_are_cleaned_and_their_blank_lines_mean_nothing(read):
    text = "( (NP-SBJ\n    (-NONE- *)\n    (NN one)))\n\n(())\n(ROOT\n  (NP (NN two)))\n"
    assert read(text, 3) == read(text, 4) == [ONE, None, TWO]


def test_a_compressed_file_from_windows(read):
    text = f"{ONE}\r\n\r\n(())\r\n{TWO}".encode("utf-16")
    assert read(gzip.compress(text), 4) == [ONE, None, None, TWO]


@pytest.mark.parametrize("text", ["", "\n\n", "(())\n(())\n"])
def test_a_file_without_trees_is_refused(read, text):
    with pytest.raises(InputError, match="there are no trees in .*parsed"):
        read(text, 2)


def test_a_broken_tree_is_no_failed_parse(read):
    with pytest.raises(InputError, match="parsed, line 3: "):
        read(f"{ONE}\n(())\n(TOP (NP two three))\n", 3)


@pytest.mark.parametrize(
    "parsed, message",
    [
        ("a b|c e", "out, sentence 2: word 2 is 'e', but the gold word is 'd'. Both sides"),
        ("a b|c ,", "sentence 2: word 2 is ','"),
        ("a|c d", "sentence 1: the number of words is 1, but 2 in the gold"),
        ("a b", "out ends too early. Its number of sentences is 1, the gold one 2"),
        ("a b|c d|e", "out ends too late. Its number of sentences is 3"),
        ("c d", r"sentence 1: word 1 is 'c'.* number of sentences is 1.* write \(\(\)\)"),
    ],
)
def test_other_sentences_are_refused_where_they_start(parsed, message):
    with pytest.raises(InputError, match=message):
        check_words([["a", "b"], ["c", "d"]], [x.split() for x in parsed.split("|")], "out")
