import pytest

from spacy_srconst.cli import main

TREE = "(TOP (S (NP (PRP We)) (VP (VBD left)) (. .)))\n"


@pytest.fixture
def score(tmp_path, capsys):
    def run(gold, test, parameters=None):
        (tmp_path / "gold").write_text(gold, encoding="utf-8")
        (tmp_path / "test").write_text(test, encoding="utf-8")
        arguments = ["score", str(tmp_path / "gold"), str(tmp_path / "test")]
        if parameters is not None:
            (tmp_path / "prm").write_text(parameters)
            arguments += ["--params", str(tmp_path / "prm")]
        return main(arguments), *capsys.readouterr()

    return run


def rows(report):
    """Each sentence's length, status, and matched, gold and test brackets."""
    lines = report.split("=" * 76)[1].strip().splitlines()
    return [tuple(int(line.split()[column]) for column in (1, 2, 5, 6, 7)) for line in lines]


def test_the_report_for_evalbs_own_sample(data, capsys):
    gold, test, parameters = (str(data / f"evalb/sample.{end}") for end in ("gld", "tst", "prm"))
    assert main(["score", gold, test, "--params", parameters]) == 0
    assert capsys.readouterr().out == (data / "evalb/sample.expected").read_text()


def test_the_report_for_masc(data, capsys):
    main(["score", str(data / "treebanks/masc.dev.mrg"), str(data / "evalb/masc-dev.parsed")])
    assert capsys.readouterr().out == (data / "evalb/masc-dev.expected").read_text()


def test_missing_parses_are_skipped_and_other_words_are_errors(score):
    test = TREE + "\n(())\n" + TREE.replace("We", "I") + TREE.replace("(. ", "(NN ") + "\n\n"
    status, report, messages = score(TREE * 5, test)
    assert status == 0
    assert rows(report) == [(3, 0, 3, 3, 3), *[(3, 2, 0, 0, 0)] * 2, *[(3, 1, 0, 0, 0)] * 2]
    assert "4 : Words unmatch (We|I)\n5 : Length unmatch (2|3)\n" in messages


def test_indented_trees_give_the_same_report(score):
    indented = "\n" + TREE.replace(" (", "\n  (")
    assert score(indented * 2, TREE * 2) == score(TREE * 2, TREE * 2)


def test_function_tags_and_traces_do_not_count(score):
    gold = "(TOP (S (NP-SBJ-1 (PRP We)) (VP=2 (VBD left) (NP (-NONE- *))) (. .)))"
    assert rows(score(gold, TREE)[1]) == [(3, 0, 3, 3, 3)]


def test_unlabeled_scoring(score):
    test = TREE.replace("NP", "ADJP")
    assert rows(score(TREE, test, "LABELED 0\nDELETE_LABEL TOP")[1]) == [(3, 0, 3, 3, 3)]
    assert rows(score(TREE, test, "LABELED 1\nDELETE_LABEL TOP")[1]) == [(3, 0, 2, 3, 3)]


def test_a_quote_taken_for_a_possessive_is_kept_on_both_sides(score):
    gold = "(NP ('' \") (NP (NNS cats) (POS ')) (NN food))"
    test = "(NP ('' \") (NP (NNS cats)) ('' ') (NN food))"
    parameters = "DELETE_LABEL ''\n"
    assert rows(score(gold, test, parameters)[1]) == [(4, 1, 0, 0, 0)]
    parameters += "QUOTE_LABEL ''\nQUOTE_LABEL POS"
    assert rows(score(gold, test, parameters)[1]) == [(4, 0, 1, 2, 2)]
    assert rows(score(test, gold, parameters)[1]) == [(4, 0, 1, 2, 2)]


def test_a_root_that_is_scored_gets_one_warning(score):
    _, report, messages = score(TREE * 2, TREE.replace("TOP", "ROOT") * 2)
    assert rows(report) == [(3, 0, 3, 3, 4)] * 2
    assert messages.count("the root bracket '(ROOT'") == 1


@pytest.mark.parametrize(
    "gold, test, message",
    [
        (TREE * 2, TREE, "the test file ends before sentence 2"),
        (TREE * 3, TREE + TREE[:-2] + "\n" + TREE, "test, line 2: this tree is never closed"),
        (TREE + "(A b))", TREE * 2, "gold, line 2: this ')' closes nothing"),
        (TREE, "(S\n (A b)\n c)", "test, line 3: 'c' has no tag of its own"),
        (TREE * 20, "(A b)\n" * 20, "stopped at sentence 12"),
        ("", "", "no sentence to compare"),
    ],
)
def test_bad_files_give_a_message_and_no_report(score, gold, test, message):
    status, report, messages = score(gold, test)
    assert (status, report) == (1, "")
    assert message in messages


def test_evalbs_flags_work(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gold").write_text(TREE * 20)
    (tmp_path / "test").write_text(TREE + "(A b)\n" * 19)
    (tmp_path / "prm").write_text("MAX_ERROR 1\nDELETE_LABEL NP")
    assert main(["score", "-p", "prm", "gold", "test"]) == 1
    assert main(["score", "-d", "-p", "prm", "-e", "50", "-c", "7", "gold", "test"]) == 0
    report = capsys.readouterr().out
    assert rows(report)[0] == (3, 0, 3, 3, 3)
    assert "len<=7" in report


@pytest.mark.parametrize("failure", ["", "(())", "( )", "(ROOT)", "SENTENCE_SKIPPED_OR_UNPARSABLE"])
def test_any_failed_parse_is_a_missing_one(score, failure):
    status, report, _ = score(TREE * 3, f"{TREE}{failure}\n{TREE}")
    assert (status, [row[1] for row in rows(report)]) == (0, [0, 2, 0])


def test_files_in_other_dialects_are_cleaned_first(score):
    gold = "( (S (NP-SBJ (PRP We))\n  (NP-OB1 *pro*) (VP (VBD left)) (. .)) (ID 1))\n( (CODE a))\n"
    ranked = f"-1.5\t{TREE}-2\t{TREE.replace('NP', 'X')}\n"
    assert score(gold * 2, ranked * 2)[1] == score(TREE * 2, TREE * 2)[1]
