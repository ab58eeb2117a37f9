import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest

from spacy_srconst.cli import main
from spacy_srconst.corpora import download, preparing
from spacy_srconst.corpora.manifests import SPLITS, Document
from spacy_srconst.trees import read_trees

ORIGINALS = {split: f"( (TITLE (NP (NN {split}))))\n".encode() for split in SPLITS}
FROM_ORIGINALS = {split: [split] for split in SPLITS}


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    """A local stand-in for the public host, with a craft of three small documents."""
    state = SimpleNamespace(asked=[], files={f"/{s}.psd": text for s, text in ORIGINALS.items()})

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(self.path)
            content = state.files.get(self.path, 404)
            if isinstance(content, int):
                return self.send_error(content)
            self.send_response(200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    documents = [
        Document(f"{s}.tree", s, download.checksum(text), (f"{s}.tree", f"{s}.psd"))
        for s, text in ORIGINALS.items()
    ]
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        state.url = f"http://127.0.0.1:{http.server_port}"
        threading.Thread(target=http.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(download, "UPSTREAM", state.url)
        monkeypatch.setattr(download, "_PAUSES", (0,))
        monkeypatch.setattr(preparing, "read_manifest", lambda name: documents)
        monkeypatch.setenv("no_proxy", "*")
        for name in ("SRCONST_DATA", "SRCONST_OFFLINE", "SRCONST_MIRROR"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.chdir(tmp_path)
        yield state
        http.shutdown()


def corpus(name, *options):
    return main(["corpus", name, "out", *options])


def written():
    return {split: [tree.text for tree in read_trees(f"out/{split}.mrg")] for split in SPLITS}


def save(path, content):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(content if isinstance(content, bytes) else content.encode())


def test_a_corpus_is_downloaded_once(server):
    assert corpus("craft") == 0
    assert Path("out/dev.mrg").read_text() == "(TOP (NP (NN dev)))\n"
    server.asked.clear()
    save("downloads/craft/dev.tree", "damaged")
    assert corpus("craft") == 0
    assert (written(), server.asked) == (FROM_ORIGINALS, ["/dev.tree", "/dev.psd"])


def test_a_mirror_is_asked_instead(server, monkeypatch):
    server.files = {f"/mirror{path}": content for path, content in server.files.items()}
    monkeypatch.setenv("SRCONST_MIRROR", f"{server.url}/mirror/")
    assert corpus("craft") == 0
    assert written() == FROM_ORIGINALS


@pytest.mark.parametrize("split", SPLITS)
def test_a_wrong_checksum_is_an_error(server, capsys, split):
    server.files[f"/{split}.psd"] = b"( (NP (NN other)))"
    assert corpus("craft") == 1
    assert f"/{split}.psd: the checksum is" in capsys.readouterr().err
    assert not Path("out").exists() and not Path(f"downloads/craft/{split}.tree").exists()


def test_a_download_that_breaks_off_is_an_error(server, capsys):
    server.files["/test.psd"] = 503
    assert corpus("craft") == 1
    assert "resume" in capsys.readouterr().err
    assert server.asked.count("/test.psd") == 2


@pytest.mark.parametrize("cause", ["setting", "option", "host"])
def test_with_no_source_the_sample_is_used_loudly(server, monkeypatch, capsys, cause):
    monkeypatch.setenv("SRCONST_OFFLINE", "1" if cause == "setting" else "0")
    server.files["/train.tree"] = 503
    assert corpus("english", *["--offline"] * (cause == "option")) == 0
    assert "USING A TINY SAMPLE" in capsys.readouterr().err
    assert "SAMPLE" in Path("out/source.txt").read_text()
    assert written()["train"][0] == "The committee approved the plan ."
    assert len(server.asked) == (cause == "host")


def test_the_sample_has_no_sentence_twice():
    assert corpus("sample") == 0
    sentences = [text for texts in written().values() for text in texts]
    assert len(sentences) == len(set(sentences)) == 151


def test_english_joins_ready_treebanks_and_limit_cuts_only_train(server, monkeypatch):
    for name in ("masc", "craft"):
        for split in SPLITS:
            save(f"data/treebanks/{name}.{split}.mrg", f"(TOP (NN {name}))\n" * 2)
    monkeypatch.setenv("SRCONST_DATA", "data")
    assert corpus("english", "--limit", "3", "--source=") == 0
    whole = ["masc", "masc", "craft", "craft"]
    assert (written(), server.asked) == ({"train": whole[:3], "dev": whole, "test": whole}, [])


def test_local_originals_are_found_and_verified(server, monkeypatch, capsys):
    for split, content in ORIGINALS.items():
        save(f"data/original/craft/penn/{split}.tree", content.replace(b"\n", b"\r\n"))
        save(f"data/original/craft/articles/{split}.txt", "The article's text.")
    monkeypatch.setenv("SRCONST_DATA", "data")
    assert corpus("craft") == 0
    assert (written(), server.asked) == (FROM_ORIGINALS, [])
    save("data/original/craft/penn/dev.tree", "(NN changed)")
    assert corpus("craft", "--source", "data/original/craft") == 1
    assert "dev.tree: the checksum is not" in capsys.readouterr().err


def test_sinica_keeps_its_head_marks():
    for split in SPLITS:
        save(f"mine/sinica.{split}.mrg", "(TOP (VP (D 都) (V-HD 來)))\n")
    assert corpus("sinica", "--source", "mine") == 0
    assert Path("out/test.mrg").read_bytes() == Path("mine/sinica.test.mrg").read_bytes()


def test_wsj_has_the_papers_splits():
    for number in ["0199", "0200", "2199", "2200", "2300", "2454"]:
        save(f"ptb/mrg/{number[:2]}/WSJ_{number}.MRG", f"*x* (C) *x*\n( (NP-SBJ (CD {number})))")
        save(f"ptb/prd/{number[:2]}/wsj_{number}.prd", "( (NP no tags))")
    assert corpus("wsj", "--source", "ptb") == 0
    assert written() == {"train": ["0200", "2199"], "dev": ["2454"], "test": ["2300"]}


@pytest.mark.parametrize("encoding", ["utf-8", "gb18030"])
def test_ctb_has_the_papers_splits(encoding):
    for number in [1, 270, 271, 300, 301, 325, 400, 440, 1151, 1152]:
        text = f"<DOC>\n<S ID=1>\n( (NP (NN 第{number})))\n</S>\n</DOC>"
        save(f"ctb/bracketed/chtb_{number:03}.fid", text.encode(encoding))
    assert corpus("ctb", "--source", "ctb") == 0
    assert written() == {
        "train": ["第1", "第270", "第440", "第1151"],
        "dev": ["第301", "第325"],
        "test": ["第271", "第300"],
    }


def test_no_split_appears_unless_all_do(capsys):
    for number, text in [("0200", "(NN a)"), ("2400", "(NN b)"), ("2300", "(NN )\n(NN c)")]:
        save(f"ptb/wsj_{number}.mrg", text)
    assert corpus("wsj", "--source", "ptb") == 1
    assert "wsj_2300.mrg, line 1" in capsys.readouterr().err
    assert not list(Path("out").iterdir())
    assert corpus("wsj", "--source", "ptb", "--skip-bad") == 0
    assert written()["test"] == ["c"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("brown", "choose from craft, masc"),
        ("wsj", "needs an LDC licence"),
        ("wsj --source ptb/a", "has no dev files"),
        ("wsj --source ptb", "are the same document"),
        ("craft --source ptb", "lacks train.tree"),
        ("craft --source absent", "absent: no such file"),
        ("craft --mirror folder", "must start with http"),
        ("sinica", "sinica.train.mrg"),
        ("sample --limit -1", "--limit is -1"),
    ],
)
def test_a_bad_request_is_an_error_and_never_the_sample(capsys, arguments, message):
    save("ptb/a/wsj_0200.mrg", "(NN a)")
    save("ptb/b/wsj_0200.mrg", "(NN a)")
    assert corpus(*arguments.split()) == 1
    assert message in capsys.readouterr().err
