import gzip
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
    "tsv-column text": 'id\ttext\n1\t"It ran off."\n2\tWe left.\n',
    "parted csv text": 'id,text\n1,"<p>It ran&#32;off.<br /><br />\nWe left.</p>"\n',
    "stack-exchange-titles": '<a><row Title="It ran off."/><row/><row Title="We left."/></a>',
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


def test_gzipped_lines_need_no_stop():
    content = gzip.compress(b"Dog Runs Off\n\nOwners Leave\n")
    assert [*extract_paragraphs(content, "gzipped-lines")] == ["Dog Runs Off", "Owners Leave"]


def test_a_statute_gives_each_provision_with_its_clauses():
    act = b"""<Statute><Body><Section><MarginalNote>Dogs</MarginalNote><Label>1</Label>
    <Subsection><Label>(1)</Label><Text>A dog <Emphasis>may</Emphasis></Text>
    <Paragraph><Label>(a)</Label><Text>run; or</Text></Paragraph>
    <Paragraph><Label>(b)</Label><Text>leave.</Text></Paragraph></Subsection></Section>
    <Section><Text>In this Act,</Text><Definition><Text>dog means dog.</Text></Definition></Section>
    </Body></Statute>"""
    assert [*extract_paragraphs(act, "statute")] == ["A dog may (a) run; or (b) leave."]


def test_double_spaces_stay_only_if_asked():
    content = b'{"text": " It ran.  We \\n left,    too. "}'
    assert [*extract_paragraphs(content, "json text", as_typed=True)] == ["It ran.  We left, too."]
    assert [*extract_paragraphs(content, "json text")] == ["It ran. We left, too."]
