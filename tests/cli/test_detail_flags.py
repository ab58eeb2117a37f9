"""--function-tags and --probabilities, and the drawings that `parse` writes."""

import json
from xml.etree import ElementTree

import pytest
from lookup_pipe import MICE, NIGHT, OWLS, OWLS_RIVAL, TEXT, lookup_pipeline, read_tree

from spacy_srconst.cli import main, model_options

TAGGED = "(TOP (S (NP-SBJ (NNS Mice)) (VP (VBD hid)) (. .)))\n"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    def load(model, n_best, **settings):
        return lookup_pipeline(OWLS, OWLS_RIVAL, MICE, n_best=n_best or 1)

    def run(*arguments, status=0):
        assert main(list(arguments)) == status
        out, error = capsys.readouterr()
        assert not (status and out)
        return error if status else out

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(model_options, "load_pipeline", load)
    return run


def test_brackets_have_function_tags_only_when_asked(run):
    assert run("parse", "--text", "Mice hid.", "--function-tags") == TAGGED
    assert run("parse", "--text", "Mice hid.") == TAGGED.replace("-SBJ", "")
    assert run("parse", "--text", NIGHT, "--function-tags", "--n-best", "2").count("NP-SBJ") == 3


@pytest.mark.parametrize(
    ("output", "sign"),
    [
        ("json", '"probability": 0.75'),
        ("pretty", "NP 0.75"),
        ("latex", "NP, fill=red!15"),
        ("svg", "<title>0.75"),
        ("html", "<title>0.75"),
    ],
)
def test_each_flag_adds_its_own_to_every_format(run, output, sign):
    command = ["parse", "--text", NIGHT, "--output", output]
    outputs = [run(*command), run(*command, "--function-tags"), run(*command, "--probabilities")]
    assert [("NP-SBJ" in each, sign in each) for each in outputs] == [(0, 0), (1, 0), (0, 1)]


def test_a_blank_line_has_a_sure_root(run):
    options = ["--input", "lines", "--output", "json", "--probabilities"]
    lines = run("parse", "--text", "Mice hid.\n\nMice hid.", *options).splitlines()
    assert [json.loads(line)["probability"] for line in lines] == [1, 1, 1]


@pytest.mark.parametrize("flag", ["--function-tags", "--probabilities"])
@pytest.mark.parametrize("output", [["--output", "html"], ["-o", "a.json"], ["-o", "a.spacy"]])
def test_a_model_without_them_is_an_error_and_nothing_is_written(run, tmp_path, flag, output):
    error = run("parse", "--text", TEXT, flag, *output, status=1)
    assert f"cannot give {flag}" in error and "neural" in error and not [*tmp_path.iterdir()]


@pytest.mark.parametrize(
    "options", [["--probabilities"], ["--function-tags", "--output", "conllu"]]
)
def test_a_format_without_a_place_for_them_names_the_others(run, options):
    assert "json" in run("parse", "--text", NIGHT, *options, status=1).partition("no place")[2]


def test_svg_is_one_image_and_latex_an_environment_for_each_tree(run, tmp_path):
    run("parse", "--text", NIGHT, "-o", "a.svg")
    assert len(ElementTree.parse(tmp_path / "a.svg").getroot()) == 2
    assert (
        "Parse tree of: Mice"
        in run("parse", "--text", "Mice hid.", "--output", "svg").split("\n")[0]
    )
    run("parse", "--text", "Mice hid.", "--n-best", "2", "-o", "a.tex")
    expected = f"% rank = 1\n% score = -1.5\n{read_tree(MICE).to_latex()}\n\n"
    assert (tmp_path / "a.tex").read_text() == expected


def test_another_tag_set_gets_no_universal_tags(run, monkeypatch):
    nlp = lookup_pipeline()
    nlp.get_pipe("lookup_constituency").learn(["(IP (NN a) (VV b) (PU c))"])
    monkeypatch.setattr(model_options, "load_pipeline", lambda *_, **settings: nlp)
    assert "1\ta\t_\t_\tNN" in run("parse", "--text", "a b c", "--output", "conllu")


@pytest.mark.parametrize("name", ["a.mrg", "a.spacy"])
def test_search_matches_them_always_and_shows_them_when_asked(run, name):
    run("parse", "--text", NIGHT, "--function-tags", "-o", name)
    assert run("search", "/-TMP/", name) == "(NP (JJ last) (NN night))\n"
    for output in "brackets", "pretty", "latex", "svg", "html":
        assert "NP-TMP" in run("search", "VP", name, "--output", output, "--function-tags")


def test_search_cannot_show_what_the_model_did_not_give(run):
    run("parse", "--text", TEXT, "-o", "a.spacy")
    assert "a.spacy, Doc 1" in run("search", "NP", "a.spacy", "--function-tags", status=1)


def test_convert_keeps_them_when_asked(run, tmp_path):
    (tmp_path / "a.mrg").write_text(TAGGED.replace("SBJ", "SBJ-1"))
    assert run("convert", "a.mrg", "-", "--function-tags") == TAGGED
    assert run("convert", "a.mrg", "-") == TAGGED.replace("-SBJ", "")
    assert "no phrases" in run("convert", "a.mrg", "a.conllu", "--function-tags", status=1)
