import pytest

from spacy_srconst.cli import main, model_options
from spacy_srconst.errors import InputError
from spacy_srconst.inference.language import SAMPLE, foreign_language, in_language
from spacy_srconst.inference.passages import Passage, Place

GERMAN = "Wir haben gestern mit dem Zug eine lange Reise durch die Berge gemacht."
CHINESE = "我们昨天坐火车去了北方的一个小城市。"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (GERMAN, "de"),
        (GERMAN.upper(), "de"),
        (f"„{GERMAN}“, sagte sie.", "de"),
        (CHINESE, "zh"),
        ("昨日は電車で小さな町へ行きました。", "ja"),
        ("Nous avons pris le train pour aller dans une petite ville.", "fr"),
        ("Ayer fuimos en tren a una ciudad que está muy lejos.", "es"),
        ("Вчера мы были в городе, и это было очень хорошо.", "ru"),
    ],
)
def test_another_language_is_named(text, code):
    assert foreign_language(text) == code


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Guten Morgen",
        "你好",
        f'She wrote: "{GERMAN} {GERMAN}"',
        f"The sign said “{CHINESE}”",
        f"The letter opens with these words:\n\n{GERMAN}",
        "Juan de la Cruz, Anna van der Berg, Ludwig von Mises, Leonardo da Vinci",
        "def area(r):\n    return pi * r ** 2  # m2\nx = [area(r) for r in radii]",
        "War Hero Dies\nStorm Hits Coast\nMan Wins Car",
        "12 3.5 7% α β γ δ",
    ],
)
def test_what_may_be_english_passes(text):
    assert foreign_language(text) is None


SENTENCES = {
    "en": "The cat sat on the mat.",
    "es": "Los niños juegan en el parque con sus amigos.",
    "fr": "Les enfants jouent dans le jardin avec leurs amis.",
    "id": "Saya pergi ke pasar dengan teman saya yang baru.",
    "ja": "昨日は電車で小さな町へ行きました。",
    "zh": CHINESE,
}


@pytest.mark.parametrize("expected", SENTENCES)
def test_each_of_six_languages_is_told_from_the_others(expected):
    found = {code: foreign_language(text, expected) for code, text in SENTENCES.items()}
    assert found == {code: None if code == expected else code for code in SENTENCES}
    assert foreign_language(GERMAN, expected) == "de"
    assert foreign_language("Вчера мы были в городе, и это было очень хорошо.", expected) == "ru"


@pytest.mark.parametrize(
    ("expected", "text"),
    [
        ("fr", f"Elle a écrit : « {SENTENCES['es']} {SENTENCES['es']} »"),
        ("fr", "Il a lu The Lord of the Rings et Gone with the Wind."),
        ("es", f"El cartel decía “{CHINESE}”"),
        ("es", "Charles de Gaulle, Simone de Beauvoir, Jean de La Fontaine"),
        ("id", "Dia menonton Pirates of the Caribbean di Los Angeles."),
        ("zh", "我用 iPhone 15 Pro Max 看了 The Lord of the Rings。"),
        ("zh", "浜崎あゆみ是日本歌手。"),
        ("zh", f"他说：「{SENTENCES['ja']}」"),
        ("zh", "iPhone 15 Pro Max"),
        ("ja", "東京都知事選挙、目的地到着後終了。"),
        ("ja", f"看板に「{CHINESE}」とあった。"),
        ("ja", "Rolling in the Deep は Adele の曲です。"),
        ("nl", GERMAN),
        ("xx", CHINESE),
    ],
)
def test_quotations_names_and_models_of_other_languages_pass(expected, text):
    assert foreign_language(text, expected) is None


@pytest.mark.parametrize(
    ("lang", "code", "message"),
    [
        ("fr", "es", "looks like Spanish, and the model is for French. Give --lang es if"),
        ("zh", "ja", "looks like Japanese, and the model is for Chinese. Give --lang ja if"),
        ("zh", "en", "Give --lang en. To parse it as Chinese all the same, give --model"),
    ],
)
def test_a_package_refuses_another_language(tmp_path, monkeypatch, capsys, lang, code, message):
    monkeypatch.setattr(model_options, "language_package", lambda _: None)  # the bundled model
    (path := tmp_path / "text.txt").write_text(SENTENCES[code], "utf-8")
    for command in (["parse", str(path)], ["parse-corpus", str(path), str(tmp_path / "out")]):
        assert main([*command, "--lang", lang]) == 1
        assert message in capsys.readouterr().err


def test_a_pause_lets_items_pass_and_changes_no_verdict():
    german = Passage(GERMAN, Place("-"))
    items = in_language([german, None, german], "-")
    assert [next(items), next(items)] == [german, None]
    with pytest.raises(InputError, match="German"):
        next(items)


def test_only_the_start_is_judged():
    texts = ["We were on the train. " * (SAMPLE // 20), GERMAN * 1000]
    items = [Passage(text, Place("-")) for text in texts]
    assert list(in_language(items, "-")) == items


@pytest.mark.parametrize("kind", ["text", "lines", "tokens"])
def test_parse_names_the_language_and_the_option(capsys, kind):
    assert main(["parse", "--input", kind, "--text", GERMAN]) == 1
    printed = capsys.readouterr()
    assert not printed.out and "German" in printed.err and "--lang de" in printed.err


def test_lang_overrides_the_check_or_names_a_package(capsys):
    assert main(["parse", "--lang", "en", "--text", GERMAN]) == 0
    assert "Reise" in capsys.readouterr().out
    assert main(["parse", "--lang", "de", "--text", GERMAN]) == 1
    assert "No model for --lang de" in capsys.readouterr().err


@pytest.mark.parametrize(
    "command",
    ["parse-corpus zh.txt out", "train a.mrg b.mrg out --teacher transformer --text zh.txt"],
)
def test_a_corpus_is_refused_before_any_work(tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "zh.txt").write_text(CHINESE, "utf-8")
    assert main(command.split()) == 1
    assert "zh.txt: this looks like Chinese" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
