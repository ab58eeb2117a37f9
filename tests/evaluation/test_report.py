import re
from xml.etree import ElementTree

import pytest
from analysed_trees import FIRST, GOLD, SECOND, as_trees

from spacy_srconst.evaluation.analysis import Analysis
from spacy_srconst.evaluation.comparison import compare_parsers
from spacy_srconst.evaluation.report import format_html, format_text
from spacy_srconst.evaluation.report.charts import draw_bars, draw_intervals, draw_points
from spacy_srconst.evaluation.significance import Estimate
from spacy_srconst.trees import Tree


def analyze(parsed, gold=GOLD):
    return Analysis(as_trees(gold), as_trees(parsed), known_words={"a"})


def body(page):
    """The page's body is well-formed XML too, which is stricter than a browser."""
    text = page[page.index("<body>") : page.index("</html>")]
    return ElementTree.fromstring(re.sub(' xmlns="[^"]*"', "", text))


def captions(page):
    return [x.text.split()[1] for x in body(page).iterfind(".//span[@class='caption']")]


def framed(figure):
    """The marks in a drawing, each with the label that stands inside it."""
    texts = {(float(x.get("x")), int(x.get("y")) - 15): x.text for x in figure.iter("text")}
    return [
        (x.get("class"), texts[float(x.get("x")) + int(x.get("width")) / 2, int(x.get("y"))])
        for x in figure.iter("rect")
    ]


def test_differences_are_marked_by_shape_in_both_trees():
    gold, parsed = body(format_html(analyze(FIRST))).findall(".//div[@class='trees']")[-1]
    assert framed(gold) == [("missed", "NP"), ("missed", "NN")]
    assert framed(parsed) == [("wrong", "VP"), ("wrong", "VB")]
    assert [x.find(".//rect").get("stroke-dasharray") for x in (gold, parsed)] == ["4 2", None]
    caption = "".join(parsed.find("figcaption").itertext())
    assert caption.endswith("1 missed, 1 wrong. After “work”, REDUCE-R-VP instead of REDUCE-R-NP")


def test_the_drawn_sentences_are_a_bounded_even_sample_of_those_with_errors():
    analysis = analyze(FIRST * 6, GOLD * 6)
    assert captions(format_html(analysis, 3)) == ["1", "7", "13"]
    assert captions(format_html(analysis, 0)) == []
    assert captions(format_html(analyze(FIRST))) == ["1", "3"]


def test_a_comparison_draws_wins_and_losses_and_fills_up_with_either():
    comparison = compare_parsers(analyze(FIRST * 2, GOLD * 2), analyze(SECOND * 2, GOLD * 2))
    assert captions(format_html(comparison, 2)) == ["1", "2"]
    assert captions(format_html(comparison, 6)) == ["1", "3", "4", "6", "2", "5"]


def test_a_huge_sentence_is_counted_but_not_drawn():
    words = "(A a) " * 500
    page = format_html(analyze([f"(X {words})", "(X (A a))"], [f"(Y {words})", "(Y (A a))"]))
    assert captions(page) == ["2"] and "71+" in page


@pytest.mark.parametrize(
    "text", ["<script>&\"'</svg>", "\x1b[2J\u202e\ud800\x00", "中文", "x" * 9999]
)
def test_any_word_label_or_name_stays_text(text):
    def analysis(label):
        gold, parsed = ([Tree(x, [Tree(x, word=text)])] for x in (text, label))
        return Analysis(gold, parsed, name=text[:50])

    first, second = analysis(text + "x"), analysis(text)
    for subject in first, compare_parsers(first, second):
        page, summary = format_html(subject), format_text(subject)
        assert body(page).find(".//script") is None and len(page.encode()) < 40_000
        assert summary.replace("\n", "").isprintable() and len(summary) < 5000
    if text.isprintable():
        assert text[:20] in "".join(body(format_html(first)).find(".//bdi").itertext())


@pytest.mark.parametrize(
    "gold, parsed",
    [(GOLD, GOLD), (GOLD, [None] * 3), (["(TOP (. .))"], ["(TOP (. .))"]), (["(TOP)"], ["(TOP)"])],
    ids=["perfect", "all failed", "no brackets", "no words"],
)
def test_reports_with_little_to_say(gold, parsed):
    analysis = analyze(parsed, gold)
    for subject in analysis, compare_parsers(analysis, analysis):
        assert "There are none." in "".join(body(format_html(subject)).itertext())
    assert "A and B have the same F1." in format_text(subject)


def test_the_verdict_follows_the_confidence():
    first, second = analyze(FIRST[2:] * 5, GOLD[2:] * 5), analyze(GOLD[2:] * 5, GOLD[2:] * 5)
    verdict = "B is ahead by 100.00 F1, which is not significant at the 0.05 level (p = 0.0625)."
    assert verdict in format_text(compare_parsers(first, second))
    verdict = "A is ahead by 100.00 F1, which is significant at the 0.1 level (p = 0.0625)."
    assert verdict in format_text(compare_parsers(second, first, confidence=0.9))


def test_charts_put_values_where_their_axes_say():
    def places(svg, axis):
        chart = ElementTree.fromstring(svg)
        labels = {x.text: float(x.get(axis)) for x in chart.iter("text")}
        return labels, [float(x.get("c" + axis)) for x in chart.iter("circle")]

    labels, points = places(draw_points("F1", "abc", {"A": [70, None, 92.5]}, "x"), "y")
    assert [y + 4 for y in points] == pytest.approx(
        [labels["70"], (labels["90"] + labels["95"]) / 2], abs=0.1
    )
    labels, points = places(draw_intervals("gain", {"F1": Estimate(0.2, -0.15, 0.6)}), "x")
    assert points == [labels["+0.2"]] and labels["-0.2"] < labels["0"] < labels["+0.6"]
    bars = ElementTree.fromstring(draw_bars("count", "ab", {"A": [8, 2]})).findall("rect")
    assert float(bars[0].get("width")) == pytest.approx(4 * float(bars[1].get("width")), abs=0.3)
