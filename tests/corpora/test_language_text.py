from pathlib import Path

import pytest

from spacy_srconst.cli import main
from spacy_srconst.corpora import prepare_text, text_credits
from spacy_srconst.corpora.language_text import source_paragraphs
from spacy_srconst.corpora.overlap import HeldOut
from spacy_srconst.errors import InputError

NUMERALS = "一二三四五六七八九十"
CREDIT = {"maker": "the makers", "licence": "CC0", "format": "all-lines"}


@pytest.fixture
def chinese(server):
    for kind, start in (("fiction", "他们看见了"), ("law", "被告应当归还")):
        lines = [f"{start}{tens}十{ones}只猫。\n" for tens in NUMERALS for ones in NUMERALS]
        lines += [lines[0], "This line is in English.\n", "<p>这里还有标记。</p>\n"]
        server.publish("text-zh", {"a.txt 9": "".join(lines).encode()}, kind, kind=kind, **CREDIT)


def written():
    return Path("out.txt").read_text("utf-8").splitlines()


def test_the_kinds_are_mixed_evenly_without_debris_or_held_out_sentences(chinese):
    Path("dev.mrg").write_text(
        "(IP (PN 他们) (VV 看见) (AS 了) (CD 二十三) (M 只) (NN 猫))", "utf-8"
    )
    assert main(["text", "teacher", "out.txt", "--lang", "zh", "--exclude", "dev.mrg"]) == 0
    lines = written()
    assert len(lines) == len(set(lines)) == 199 and "他们看见了二十三只猫。" not in lines
    assert sum(line.startswith("被告") for line in lines[:20]) == 10
    prepare_text("teacher", "out.txt", limit=100, exclude=["dev.mrg"], lang="zh")
    assert written() == lines[:9]


def test_credits_come_from_the_manifest(chinese):
    assert text_credits("zh") == [(f"makers/{k}", "the makers", "CC0") for k in ("fiction", "law")]


@pytest.mark.parametrize(
    ("name", "lang", "message"),
    [("teacher", "de", "no text for the language 'de', only for en, es"), ("law", "fr", "--lang")],
)
def test_a_language_without_text_is_refused(tmp_path, name, lang, message):
    with pytest.raises(InputError, match=message):
        prepare_text(name, tmp_path / "out.txt", lang=lang)


@pytest.mark.parametrize(
    ("words", "typed"),
    [
        ("Salió a_pesar_de la lluvia de Santa_Cruz", "Y salió a pesar de la lluvia de Santa Cruz."),
        ("L' eau qu' il boit vient d' ici , dit -il", "L’eau qu’il boit vient d'ici, dit-il."),
        ("Rumah nya di jual ke pada tetangga ku", "Rumahnya dijual kepada tetanggaku!"),
        ("彼 は １９９５ 年 に ＮＨＫ へ 入っ た", "その後、彼は1995年にNHKへ入った。"),
        (
            "昨天 下午 我们 三 个 人 坐 火车 去 了 北方 的 一 个 小 城市",
            "听说我们三个人坐火车去了北方的一个小城市呢。",
        ),
    ],
)
def test_held_out_words_are_found_however_the_treebank_splits_them(words, typed):
    held_out = HeldOut([words.split()])
    assert held_out.overlaps(typed) and not held_out.overlaps(typed[: len(typed) // 2])


@pytest.mark.parametrize(
    ("content", "facts", "expected"),
    [
        (
            "題\n猫《ねこ》が寝た。\n底本は本だ。".encode("cp932"),
            {
                "format": "sentences all-lines",
                "encoding": "cp932",
                "cut": "《.*》",
                "without": "底",
            },
            ["猫が寝た。"],
        ),
        ("　　他来\n了。\n　　我走了。".encode(), {"format": "indented"}, ["他来了。", "我走了。"]),
        (b"<a><s>Ya <note>(risas)</note>voy.</s></a>", {"format": "elements s"}, ["Ya voy."]),
        (b"<h1>A</h1><p>Ya &amp;\n<i>no</i>.</p>", {"format": "sentences html"}, ["Ya & no."]),
        (b'{"a": [["Ya \\"kan\\"."]]}', {"format": "sentences json-strings"}, ['Ya "kan".']),
        (b"1\tHalo.\n", {"format": "tsv 1"}, ["Halo."]),
        ("猫が寝た。".encode() * 244, {"format": "all-lines"}, ["猫が寝た。" * 61] * 4),
    ],
)
def test_a_manifest_says_how_to_read_a_file(content, facts, expected):
    assert list(source_paragraphs(content, facts)) == expected
