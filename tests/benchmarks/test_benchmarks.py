"""The benchmarks' bookkeeping, on made-up parsers that say how long they took."""

import json
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from benchmarks.lib import lineup, pipelines, timing
from benchmarks.speed import plot, report
from benchmarks.studies import genres
from spacy_srconst import SrconstError, Tree, read_trees
from spacy_srconst.evaluation import Counts
from spacy_srconst.trees import Parse

ROOT = Path(__file__).parents[2]
RIGHT = Tree.from_string("(TOP (S (NP (PRP We)) (VP (VBD left))))").to_parse()
FLAT = Parse(["PRP", "VBD"], ["S"], [0, 2, 1])  # one bracket of three: F1 50


def steady(seconds, parse=None):
    return lambda sentences: (seconds * len(sentences), [parse] * len(sentences) if parse else [])


@pytest.fixture
def speed_rows():
    runners = {
        ("CoreNLP", "greedy"): steady(0.01, FLAT),
        ("yardstick", ""): steady(0.02),
        ("_$a|b$ <c>", "fast"): steady(0.0004, FLAT),
        ("_$a|b$ <c>", "accurate"): steady(0.002, RIGHT),
    }
    parsers = [lineup.TimedParser(*key, None) for key in runners]
    made_up = SimpleNamespace(
        parsers=parsers,
        runners={
            timed_parser.name: run
            for timed_parser, run in zip(parsers, runners.values(), strict=True)
        },
        gold=[RIGHT] * 3,
        tagged=[timing.Sentence(["We", "left"])] * 3,
    )
    return report.speed.measure(made_up)


def test_parsers_take_turns_on_the_same_sentences():
    calls = []

    def runner(name):
        return lambda part: (calls.append(name + part) or len(part), list(part.upper()))

    outcomes = timing.take_turns({"1": runner("1"), "2": runner("2")}, "abcde", turn=2)
    assert calls == ["1ab", "2ab", "1cd", "2cd", "1e", "2e"]
    assert outcomes["2"] == ([2, 2, 1], list("ABCDE"))


def test_speed_is_a_ratio_to_greedy_corenlp(speed_rows):
    assert report.speed.table(speed_rows).splitlines() == [
        "| parser | F1 | sentences/s | against CoreNLP greedy |",
        "|---|---|---|---|",
        "| CoreNLP, greedy | 50.00 | 100 | 1.00 × |",
        "| yardstick |  | 50 | 0.50 × |",
        r"| _$a\|b$ <c>, fast | 50.00 | 2,500 | 25.00 × |",
        r"| _$a\|b$ <c>, accurate | 100.00 | 500 | 5.00 × |",
    ]
    assert report.speed.table(speed_rows[1:2]).endswith("\n| yardstick |  | 50 |")


def test_the_plot_joins_variants_and_has_an_upright_line_for_no_f1(speed_rows):
    pytest.importorskip("matplotlib")
    yardstick, corenlp, ours = plot.draw(speed_rows).axes[0].lines
    assert list(yardstick.get_xdata()) == pytest.approx([50, 50])
    assert corenlp.get_xydata().ravel() == pytest.approx([100, 50])
    assert ours.get_xydata().ravel() == pytest.approx([500, 100, 2500, 50])


def test_the_report_has_the_table_and_a_plot_with_names_as_text(speed_rows, tmp_path):
    pytest.importorskip("matplotlib")
    report.save(tmp_path, "speed", speed_rows, "python speed.py")
    report.write(tmp_path)
    assert "| CoreNLP, greedy | 50.00 | 100 |" in (tmp_path / "report.md").read_text("utf-8")
    texts = set(ElementTree.parse(tmp_path / "speed.svg").getroot().itertext())
    assert {"_$a|b$ <c>", "yardstick", "fast", "accurate"} <= texts


def test_a_stored_result_is_still_read(tmp_path):
    sample = (ROOT / "tests" / "samples" / "benchmark-floor-1.json").read_bytes()
    (tmp_path / "floor.json").write_bytes(sample)
    report.write(tmp_path)
    # 20,000 look-ups a sentence at 5 ns each are 100 µs.
    row = "| made-up | 200 | 20,000 | 250 | 64 | 5.0 | 2.50 × | 1.0 | 12.50 × |"
    assert row in (tmp_path / "report.md").read_text("utf-8")


@pytest.mark.parametrize("text", ["{", "[]", json.dumps({"version": 2})])
def test_another_kind_of_result_is_refused(tmp_path, text):
    (tmp_path / "speed.json").write_text(text)
    with pytest.raises(SrconstError, match="speed.json is not a result of version 1"):
        report.write(tmp_path)


def test_time_by_length_is_for_each_word():
    def quadratic(sentences):
        return sum(len(sentence.words) ** 2 for sentence in sentences) / 1e6, []

    sentences = [timing.Sentence(["a"] * length) for length in (10, 11, 61) * 700]
    made_up = SimpleNamespace(tagged=sentences, runners={"slow": quadratic})
    rows = report.lengths.measure(made_up)
    assert rows[0]["words"] == {"1–10": 6000, "11–20": 6006, "over 60": 6039}
    assert report.lengths.table(rows).endswith("| slow | 10.0 | 11.0 | 61.0 |")


@pytest.mark.parametrize(
    "text, model, search",
    [
        ("m", "m", {}),
        ("m@fast", "m", {"setting": "fast"}),
        ("m@0", "m", {"beam_margin": 0}),
        ("a@b/m@1e2", "a@b/m", {"beam_margin": 100}),
        ("a@b/m", "a@b/m", {}),
    ],
)
def test_a_model_is_named_with_a_setting_or_a_margin(text, model, search):
    spec = pipelines.PipelineChoice.read(text)
    assert (spec.model, spec.search) == (model, search)


def test_names_keep_enough_of_their_paths_to_differ():
    specs = map(
        pipelines.PipelineChoice.read, ["x/a/best", "x/a/best@0", "x/b/best@fast", "bundled"]
    )
    names = [timed_parser.name for timed_parser in lineup.own_parsers(list(specs))]
    assert names == ["a/best", "a/best, no margin", "b/best, fast", "bundled"]


def test_genres_pool_their_brackets():
    counts = [Counts(1, 1, 1), Counts(0, 1, 1), Counts(0, 3, 3)]
    table = genres.table(["news", "blog", "news"], {"m": counts})
    assert table.splitlines()[2:] == [
        "| blog | 1 | 0.00 |",
        "| news | 2 | 25.00 |",
        "| all | 3 | 20.00 |",
    ]


def test_the_genres_hold_the_whole_split(data):
    found = genres.read_genres(data / "original" / "masc", "dev")
    prepared = read_trees(data / "treebanks" / "masc.dev.mrg")
    assert [str(tree) for _, tree in found] == list(map(str, prepared))
    assert found[0][0] == "email"
