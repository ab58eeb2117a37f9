"""The packages in languages/, as if installed, and what is said when one is not."""

import json
import re
import shutil
import sys

import pytest
import spacy
from small_models import PROJECT

import spacy_srconst
from spacy_srconst.backends import bundled, packages
from spacy_srconst.cli import main
from spacy_srconst.errors import ModelError

NAME = "sr_constituency"
FOLDERS = {card.parent.name: card.parent for card in PROJECT.glob("languages/*/README.md")}
# Two sentences, some of their words, a noun phrase, and a clause inside one of them.
TEXTS = {
    "es": (
        "Los niños leen un libro del museo. La profesora cree que la idea es buena.",
        ["del"],
        "La profesora",
        "que la idea es buena",
    ),
    "fr": (
        "Les élèves aiment ce livre du musée. Le professeur pense que l'idée est bonne.",
        ["du", "l'"],
        "l'idée",
        "que l'idée est bonne",
    ),
    "id": (
        "Anak-anak suka membaca bukunya. Guru itu mengatakan bahwa mereka belajar bahasa Inggris.",
        ["-", "nya"],
        "Guru itu",
        "bahwa mereka belajar bahasa Inggris",
    ),
    "ja": (
        "学生たちは新しい本を読んだ。先生は天気がいいと言った。",
        ["新しい", "先生"],
        "新しい本",
        "天気がいいと",
    ),
    "zh": ("学生们喜欢这本书。老师认为天气很好。", ["喜欢", "老师"], "天气", "天气很好"),
}

needs_packages = pytest.mark.skipif(not FOLDERS, reason="an sdist holds no language's package")
each_language = pytest.mark.parametrize("code", sorted(FOLDERS))


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lays a package out as pip would, and returns its folder."""

    def install(code):
        name = packages.package_name(code)
        shutil.copytree(FOLDERS[code] / name, tmp_path / name)
        (tmp_path / f"{name}-0.1.0.dist-info").mkdir()
        (tmp_path / f"{name}-0.1.0.dist-info/METADATA").write_text(
            f"Name: {name}\nVersion: 0.1.0\n"
        )
        monkeypatch.syspath_prepend(tmp_path)
        return tmp_path / name

    yield install
    bundled._of_language.cache_clear()
    for code in FOLDERS:
        sys.modules.pop(packages.package_name(code), None)


def blank(code):
    # spaCy's own Japanese tokenizer needs SudachiPy.
    own = {"nlp": {"tokenizer": {"@tokenizers": "srconst.Segmenter.v1"}}}
    nlp = spacy.blank(code, config=own if code == "ja" else {})
    nlp.add_pipe(NAME)
    return nlp


@needs_packages
def test_each_is_small_and_known_by_name():
    assert sorted(FOLDERS) == sorted(packages.LANGUAGES)
    for code, folder in FOLDERS.items():
        files = (folder / packages.package_name(code)).rglob("*")
        assert sum(file.stat().st_size for file in files) < 15e6


@each_language
def test_its_card_shows_what_it_prints(install, code, capsys):
    install(code)
    card = (FOLDERS[code] / "README.md").read_text("utf-8")
    example, printed = re.findall(r"```\w+\n(.*?)```", card, re.S)
    exec(example, {})
    assert capsys.readouterr().out == printed


@each_language
def test_every_way_of_loading_it_parses_raw_text_alike(install, code, tmp_path, capsys):
    install(code)
    text, words, phrase, clause = TEXTS[code]
    doc = spacy.load(packages.package_name(code))(text)
    tree = doc._.parse_tree
    assert len(tree) == 2 and tree.words() == [token.text for token in doc]
    assert set(words) <= set(tree.words()) and all(token.pos_ for token in doc)
    assert phrase in [span.text for span in doc._.noun_phrases]
    assert clause in [span.text for span in doc._.clauses]
    assert len(spacy_srconst.split_clauses(doc)) > 2
    blank(code).to_disk(tmp_path / "saved")
    for nlp in blank(code), spacy.load(tmp_path / "saved"):
        assert str(nlp(text)._.parse_tree) == str(tree)
    assert main(["parse", "--lang", code, "--text", text]) == 0
    assert [line[5:-1] for line in capsys.readouterr().out.splitlines()] == list(map(str, tree))


@each_language
def test_markdowns_marks_get_a_tag_of_its_treebank(install, code):
    install(code)
    nlp, phrase = blank(code), TEXTS[code][2]
    marks = [token for token in nlp(f"**{phrase}**") if "*" in token.text]
    assert marks and all(token.pos_ == "PUNCT" for token in marks)
    assert {token.tag_ for token in marks} <= set(nlp.get_pipe(NAME).tags)


@needs_packages
def test_one_that_needs_a_newer_release_is_refused_by_name(install):
    path = install("zh") / "pipeline/meta.json"
    path.write_text(
        json.dumps({**json.loads(path.read_text()), "requirements": ["spacy-srconst>=99"]})
    )
    for load in lambda: blank("zh"), lambda: spacy.load("spacy_srconst_zh"):
        with pytest.raises(ModelError, match="spacy_srconst_zh 0.1.0 needs spacy-srconst>=99"):
            load()("他来了。")


@pytest.mark.parametrize(
    ("origin", "command"),
    [
        (
            {"url": "https://example.org/a.git", "vcs_info": {"commit_id": "abc"}},
            '"spacy-srconst-zh @ git+https://example.org/a.git@abc#subdirectory=languages/zh"',
        ),
        (
            {"url": PROJECT.as_uri(), "dir_info": {}},
            f'"spacy-srconst-zh @ {PROJECT.as_uri()}/languages/zh"',
        ),
        ({}, "./languages/zh"),
    ],
)
def test_a_missing_one_gets_the_command_that_installs_it(monkeypatch, capsys, origin, command):
    monkeypatch.setattr(packages, "_origin", lambda: origin)
    monkeypatch.setattr(packages, "find_spec", lambda name: None)
    with pytest.raises(ModelError, match=re.escape(f"pip install {command}")):
        blank("zh")("他来了。")
    assert main(["parse", "--lang", "zh", "--text", "他来了。"]) == 1
    assert f"pip install {command}" in capsys.readouterr().err


@needs_packages
def test_characters_that_another_component_has_seen_stay_and_get_the_phrases_of_their_words(
    install,
):
    install("zh")
    text, nlp = TEXTS["zh"][0], blank("zh")
    expected = [(each.label, each.text) for each in nlp(text)._.parse_tree.phrases()]
    nlp.add_pipe("sentencizer", first=True)
    tree = nlp(text)._.parse_tree
    assert tree.words() == list(text)
    assert [(each.label, each.text) for each in tree.phrases()] == expected


@needs_packages
@pytest.mark.parametrize(
    ("code", "text", "words", "phrase"),
    [
        (
            "fr",
            "«\xa0As-tu fini\xa0?\xa0» demanda Luc. Il travaille à partir de lundi.",
            ["«", "As", "-tu", "fini", "?", "»", "demanda", "Luc", "."],
            "(PP (P à) (P partir) (P de) (NP (NC lundi)))",
        ),
        (
            "ja",
            "「行こう！」と母が言った。私はスマートフォンをかばんに入れた。",
            ["「", "行こ", "う", "！", "」", "と", "母", "が", "言っ", "た", "。"],
            "(PP (NP (N スマートフォン)) (P を))",
        ),
    ],
    ids=["fr", "ja"],
)
def test_typed_text_gets_the_treebanks_words_and_sentences(install, code, text, words, phrase):
    install(code)
    first, second = blank(code)(text)._.parse_tree
    assert first.words() == words
    assert phrase in str(second)


@needs_packages
def test_indonesian_as_it_is_typed_gets_the_treebanks_words_and_sentences(install):
    install("id")
    doc = blank("id")("Ibunya tinggal di Jl. Merdeka. Dia hanya bertanya-tanya tentang Kenya.")
    first, second = doc._.parse_tree
    assert first.words() == ["Ibu", "nya", "tinggal", "di", "Jl", ".", "Merdeka", "."]
    assert second.words() == ["Dia", "hanya", "bertanya", "-", "tanya", "tentang", "Kenya", "."]
    assert "Kenya" in [span.text for span in doc._.noun_phrases]


@needs_packages
def test_spanish_as_it_is_typed_has_no_underscores_and_no_token_for_a_dropped_subject(install):
    install("es")
    doc = blank("es")("¿Vienes mañana? Fuimos al cine con el Sr. García a pesar de la lluvia.")
    first, second = doc._.parse_tree
    assert first.words() == ["¿", "Vienes", "mañana", "?"]
    assert str(second).startswith("(sentence (grup.verb") and "(prep (s al))" in str(second)
    assert "(prep (s a) (s pesar) (s de))" in str(second)
