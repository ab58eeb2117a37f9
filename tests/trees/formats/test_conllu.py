import pytest

from spacy_srconst.errors import InputError
from spacy_srconst.trees.formats.conllu import DependencyTree, format_conllu, read_conllu


def row(index, word, head, tag="X", label="dep"):
    return f"{index}\t{word}\t_\tUPOS\t{tag}\t_\t{head}\t{label}\t_\t_\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "in.conllu").write_bytes(text.encode(encoding))
        return list(read_conllu(tmp_path / "in.conllu"))

    return read


def test_a_sentence_is_written_in_ten_columns():
    assert format_conllu(["New\tYork", "!"], ["NNP", "."], [-1, 0], spaces=[False, True]) == (
        "# text = New York!\n"
        "1\tNew York\t_\t_\tNNP\t_\t0\troot\t_\tSpaceAfter=No\n"
        "2\t!\t_\t_\t.\t_\t1\tdep\t_\t_\n\n"
    )


def test_what_is_written_reads_back(read):
    tree = DependencyTree(["#", "3 1/4", "_"], ["#", "CD", "SYM"], [1, -1, 1], ["a", "root", "b"])
    assert read(format_conllu(*tree) * 2) == [tree, tree]


@pytest.mark.parametrize(("end", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16")])
def test_comments_multiword_tokens_and_empty_nodes_are_passed_over(read, end, encoding):
    rows = [row("1-2", "don't", "_"), row(1, "do", 0, "_"), row(2, "n't", 1), row("2.1", "go", "_")]
    text = "# newdoc\n\n\n# text = don't\n" + "".join(rows).rstrip()
    expected = DependencyTree(["do", "n't"], ["UPOS", "X"], [-1, 0], ["dep", "dep"])
    assert read(text.replace("\n", end), encoding) == [expected]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (row(1, "a", 0) + row(2, "b", 3) + row(3, "c", 2), "line 4: the heads form a cycle"),
        (row(1, "a", 1), "line 3: the heads form a cycle"),
        (row(1, "a", 0) + row(2, "b", 3), "line 4: HEAD is 3, but the sentence has 2 words"),
        (row(1, "a", -1), "line 3: HEAD must be"),
        (row(1, "a", "_"), "line 3: HEAD must be"),
        (row(1, "a", 0) + row(1, "b", 0), "line 4: expected word 2"),
        ("1\ta\t0\n", "line 3: CoNLL-U has 10 columns"),
    ],
)
def test_a_malformed_sentence_is_an_error_with_file_and_line(read, text, message):
    with pytest.raises(InputError, match=f"in.conllu, {message}"):
        read(row(1, "fine", 0) + "\n" + text)


def test_a_real_treebank_has_its_published_size(data):
    trees = list(read_conllu(data / "ud" / "zh_gsd.dev.conllu.xz"))
    assert len(trees) == 500
    assert all(tree.heads.count(-1) == 1 for tree in trees)
