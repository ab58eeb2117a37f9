import io
from zipfile import ZipFile

import pytest

from spacy_srconst.corpora.paragraphs import extract_paragraphs

BOOK = """<html xmlns="x" xmlns:epub="http://www.idpf.org/2007/ops">
<body epub:type="{}">{}</body></html>"""
ARTICLE = """<article><front><permissions><p>Use it freely.</p></permissions></front>
<body><title>The start.</title><p>It <i>ran</i>
<fig><p>A caption.</p></fig>off.</p><p>Steps:<list><p>We left.</p></list></p><p>DOI: 1</p></body>
<back><p>We thank them.</p></back></article>"""
MARKDOWN = """---
title: Not this.
---
# Nor this.
**Ann Lee:** It *ran*
[off](http://a.b). \\[laughs\\]

```
Some code.

More code.
```
- We left.
- Call `it` now.
"""
POSTS = """<posts>
<row Body="&lt;p&gt;It &lt;b&gt;ran&lt;/b&gt; off.&lt;/p&gt;&lt;pre&gt;a b&lt;/pre&gt;"/>
<row Text="We left."/><row Text="See http://a.b now."/></posts>"""
CASES = {
    "lines": "A Title\nIt ran  off.\nWe le\u00adft.\n",
    "markdown": MARKDOWN,
    "xml": ARTICLE,
    "stack-exchange": POSTS,
    "json text": '{"a": [{"text": "It ran\\noff."}, {"text": "Submit"}, {"text": "We left."}]}',
    "json-lines q": '{"q": "It ran off.", "a": "Not this."}\n\n{"q": "We left."}\n',
    "csv text": 'id,text\n1,"It ran\noff."\n2,We left.\n',
    "tsv": "It ran off.\t1\nWe left.\t2\n",
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("format", CASES)
def test_each_format_gives_its_running_text(format, line_end):
    content = CASES[format].replace("\n", line_end).encode("utf-8-sig")
    assert [*extract_paragraphs(content, format)] == ["It ran off.", "We left."]


def test_a_book_gives_its_body_without_note_marks():
    text = '<p>We left.<a epub:type="noteref">1</a></p>'
    for part, expected in ("bodymatter z3998:fiction", ["We left."]), ("backmatter", []):
        assert [*extract_paragraphs(BOOK.format(part, text).encode(), "xml")] == expected


def test_wrapped_lines_are_joined():
    content = b"1. TERMS.\n\n  The tenant pays the rent\non the first day.\n\nand a b c d e f g h."
    assert [*extract_paragraphs(content, "wrapped")] == [
        "The tenant pays the rent on the first day."
    ]


def test_a_speech_on_one_line_is_cut_between_sentences():
    speech = " ".join(["Then Mr. Lee spoke again."] * 100)
    pieces = [*extract_paragraphs(speech.encode(), "lines")]
    assert " ".join(pieces) == speech and [piece[:4] for piece in pieces] == ["Then"] * 5


def test_json_is_read_from_a_zip():
    with ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("a/b.json", '[{"text": "We left."}]')
    assert [*extract_paragraphs(content.getvalue(), "zipped-json a/b.json text")] == ["We left."]
