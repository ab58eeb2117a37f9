import pytest

from spacy_srconst.text.screening import LanguageScreen, Screen

CLAUSE = (
    "{} shall pay to the Employee the sum of his base salary and the bonus that is due to him on"
    " the last day of the year, and the cost of any travel to the offices of {}."
)


@pytest.mark.parametrize(
    "text",
    [
        "Yeah.",
        "Gold extends losses for 3rd day on subdued demand; global cues",
        "um so i i think we we should, uh -- what?",
        CLAUSE.format("Acme", "Acme"),
    ],
)
def test_text_that_people_write_is_admitted_once(text):
    screen = Screen()
    assert screen.admits(text) and not screen.admits(text.upper() + "!")


@pytest.mark.parametrize(
    "text",
    [
        "See <b>this</b> one.",
        "It is at https://example.com now.",
        "Write to help@example.com today.",
        "Name: ________",
        "It ran off. " * 300,
        "Total 12,400 13,100 (5.3%) 14,900",
        "Oslo, Lima, Bern, Riga, Rome, Doha, Baku, Apia, Suva, Male, Kyiv, Dili, Juba, Lome, Accra,"
        " Quito",
        "Nous sommes partis très tôt ce matin parce que les routes étaient fermées depuis une"
        " semaine entière.",
        "這種風格於十七世紀起源於義大利的羅馬。",
    ],
)
def test_what_is_not_running_english_is_refused(text):
    assert not Screen().admits(text)


def test_a_clause_with_other_names_is_a_copy_but_a_shared_phrase_is_not():
    screen = Screen()
    assert screen.admits(CLAUSE.format("Acme", "Acme"))
    assert not screen.admits(CLAUSE.format("The Bank", "its parent"))
    assert screen.admits("We met on the last day of the year, and went to see the lights in town.")


@pytest.mark.parametrize(
    ("language", "own", "others"),
    [
        (
            "zh",
            "我们昨天用 App 买了火车票。",
            ["我們昨天買了火車票。", "昨日は切符を買った。", "OK!"],
        ),
        ("ja", "昨日は切符を買った。", ["我们昨天买了火车票。", "He bought a ticket."]),
        ("fr", "Elle a acheté un billet.", ["She paid for the ticket.", "Il est né ( ) à Lyon."]),
    ],
)
def test_another_language_admits_its_own_text_once(language, own, others):
    screen = LanguageScreen(language, {"elle", "a", "un"} if language == "fr" else ())
    assert not any(map(screen.admits, others))
    assert screen.admits(own) and not screen.admits(f"1. {own}")
