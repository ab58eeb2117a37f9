import pytest

from spacy_srconst.errors import InputError
from spacy_srconst.evaluation import COLLINS, Parameters, read_parameters


def read(tmp_path, text):
    path = tmp_path / "my.prm"
    path.write_text(text, encoding="utf-8")
    return read_parameters(path)


def test_the_default_is_collins_prm(data):
    assert read_parameters(data / "evalb/COLLINS.prm") == COLLINS


def test_every_keyword(tmp_path):
    text = """
        # a comment
        DEBUG 0
        MAX_ERROR 3
        CUTOFF_LEN\t25
        LABELED 0
        DELETE_LABEL #
        DELETE_LABEL_FOR_LENGTH PU
        QUOTE_LABEL POS
        EQ_LABEL A B
        EQ_LABEL B C
        EQ_WORD café cafe"""
    assert read(tmp_path, text) == Parameters(
        labeled=False,
        cutoff_length=25,
        max_errors=3,
        deleted={"#"},
        deleted_for_length={"PU"},
        quote_tags={"POS"},
        equal_labels={"A": ("B",), "B": ("A", "C"), "C": ("B",)},
        equal_words={"café": ("cafe",), "cafe": ("café",)},
    )


@pytest.mark.parametrize(
    "line, message",
    [
        ("DELETE TOP", "unknown keyword 'DELETE'"),
        ("CUTOFF_LEN forty", "CUTOFF_LEN takes one whole number"),
        ("MAX_ERROR " + "9" * 5000, "MAX_ERROR takes one whole number"),
        ("LABELED", "LABELED takes one whole number"),
        ("DELETE_LABEL , .", "DELETE_LABEL takes one label"),
        ("EQ_LABEL ADVP", "EQ_LABEL takes two values"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_line_is_named(tmp_path, line, message):
    with pytest.raises(InputError, match=f"my.prm, line 2: {message}"):
        read(tmp_path, f"DEBUG 0\n{line}\n")


def test_an_empty_file_does_not_pass_for_settings(tmp_path):
    with pytest.raises(InputError, match="my.prm sets nothing"):
        read(tmp_path, "# only a comment\n")
