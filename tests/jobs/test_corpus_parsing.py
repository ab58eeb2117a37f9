import gzip
import json
import lzma
import shutil
from pathlib import Path

import pytest
from toy_parser import ToyParser, contents

from spacy_srconst.errors import InputError
from spacy_srconst.jobs.parsing import count_words, parse_corpus
from spacy_srconst.jobs.shards import RECORD
from spacy_srconst.jobs.workers import Workers
from spacy_srconst.trees import read_trees

LINES = [f"line number {i:02}" for i in range(30)]  # four of them fill a shard


@pytest.fixture
def text(tmp_path):
    folder = tmp_path / "text"
    folder.mkdir()
    (folder / "a.txt").write_text("\n".join(LINES[:10]))
    (folder / "b.txt.xz").write_bytes(lzma.compress("\r\n".join(LINES[10:]).encode()))
    return folder


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def run(text, out, parser=None, model="one", **options):
    return parse_corpus(
        text, out, parser or ToyParser(), {"model": model}, shard_size=60, **options
    )


def sentences(folder):
    return [" ".join(tree.words()) for tree in read_trees(folder)]


def test_shards_hold_every_line_in_order_with_heads_marked(text, out):
    report = run(text, out)
    assert (report.parsed, report.resumed, report.words, report.failures) == (8, 0, 90, [])
    assert sentences(out) == LINES
    first = gzip.decompress(min(contents(out).items())[1]).decode()
    assert first.startswith("(TOP (NP (NN line) (NN number) (NN-HD 00)))\n")


def test_head_rules_serve_a_parser_without_heads(text, out, tmp_path):
    run(text, out, ToyParser(finds_heads=False))
    run(text, tmp_path / "marked")
    assert contents(out) == contents(tmp_path / "marked")


def test_a_stopped_run_resumes_without_loss_or_repeat(text, out, tmp_path):
    def stop(report):
        if report.parsed == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(text, out, on_progress=stop)
    (out / ".partial-1-b.mrg.gz").write_text("(TOP (NP")
    report = run(text.rename(tmp_path / "moved"), out)
    assert (report.parsed, report.resumed) == (5, 3)
    assert sentences(out) == LINES
    assert not list(out.glob(".partial*"))


def test_a_slice_can_grow_but_not_shrink(text, out):
    assert run(text, out, max_words=17).words == 18
    assert sentences(out) == LINES[:6]
    assert run(text, out, max_words=33).resumed == 1
    assert sentences(out) == LINES[:11]
    with pytest.raises(InputError, match="larger slice"):
        run(text, out, max_words=5)
    run(text, out)
    assert sentences(out) == LINES


def test_another_model_is_refused(text, out):
    run(text, out)
    with pytest.raises(InputError, match=r"another model \(one, not two\)"):
        run(text, out, model="two")


@pytest.mark.parametrize("name, content", [("a.txt", "edited"), ("a.txt", None), ("c.txt", "new")])
def test_other_input_is_refused_and_nothing_touched(text, out, name, content):
    run(text, out)
    before = contents(out)
    (text / name).write_text(content) if content else (text / name).unlink()
    with pytest.raises(InputError, match=rf"other input \({name[0]} is"):
        run(text, out)
    assert contents(out) == before


def test_a_folder_of_other_files_is_refused(text, out):
    out.mkdir()
    (out / "notes.txt").touch()
    with pytest.raises(InputError, match="holds other files"):
        run(text, out)


@pytest.mark.parametrize("record, message", [("{", "damaged"), ('{"version": 3}', "newer")])
def test_an_unreadable_record_is_refused(text, out, record, message):
    run(text, out)
    (out / RECORD).write_text(record)
    with pytest.raises(InputError, match=message):
        run(text, out)


def test_a_stored_record_of_version_1_resumes(tmp_path, out):
    (tmp_path / "a.txt").write_bytes(b"line number 00\n")
    run(tmp_path / "a.txt", out)
    shutil.copy(Path(__file__).parents[1] / "samples" / "parse-corpus-1.json", out / RECORD)
    assert run(tmp_path / "a.txt", out).resumed == 1


def test_shards_inside_the_input_folder_are_not_taken_for_text(text):
    run(text, text / "parsed")
    assert run(text, text / "parsed").parsed == 0


def test_equal_files_of_one_name_are_both_parsed(tmp_path, out):
    for folder in "xy":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.txt").write_text("the same")
    run([tmp_path / "x", tmp_path / "y"], out)
    assert sentences(out) == ["the same"] * 2


@pytest.mark.parametrize("max_words, kept", [(None, 30), (42, 14)])
def test_a_bad_file_is_named_the_rest_goes_on_and_it_can_be_mended(text, out, max_words, kept):
    good = (text / "a.txt").read_bytes()
    (text / "a.txt").write_bytes(good.replace(b"05", b"\xff5"))
    (failure,) = run(text, out, max_words=max_words).failures
    assert "a.txt, line 6" in failure and "From line 5 on" in failure
    assert sentences(out) == (LINES[:4] + LINES[10:])[:kept]
    (text / "a.txt").write_bytes(good)
    assert run(text, out, max_words=max_words).failures == []
    assert sentences(out) == LINES[:kept]
    assert json.loads((out / RECORD).read_text())["failed"] == []


def test_a_shard_that_fails_is_named_and_the_rest_goes_on(text, out):
    (text / "a.txt").write_text("\n".join(LINES[:10]).replace("line number 05", "FAIL number 05"))
    (failure,) = run(text, out).failures
    assert "a.txt, lines 5 to 8" in failure and failure.endswith("no parse")
    assert sentences(out) == LINES[:4] + LINES[8:]


def test_local_workers_survive_a_death_and_name_a_deadly_shard(text, out, tmp_path, monkeypatch):
    monkeypatch.setattr("spacy_srconst.jobs.workers.RETRIES", 1)
    (text / "c.txt").write_text("DIE")
    with Workers(2) as workers:
        (failure,) = run(text, out, workers=workers).failures
    assert "c.txt, lines 1 to 1" in failure and "kept dying" in failure
    assert sentences(out) == LINES


def test_text_without_spaces_is_measured_in_characters():
    assert [count_words(line) for line in ("We  left.", "", "我們走了")] == [2, 0, 5]
