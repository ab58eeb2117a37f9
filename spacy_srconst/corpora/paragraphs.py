"""The running text of a downloaded file, by its format, as paragraphs of one line each.

These read only the files that the manifests list, after their checksums have been checked.
"""

import csv
import gzip
import html
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import dropwhile
from xml.etree import ElementTree
from zipfile import ZipFile

from . import transcripts

_LONG = 2000  # characters; some files hold a whole speech on one line
_PIECE = re.compile(r".{500,}?[a-z]{4}[.?!](?= [A-Z])|.+")
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u2060\ufeff]")
_ODD_SPACE = re.compile(r"\s{3,}|\s*[^\S ]\s*")
_SENTENCE_END = re.compile(r"[.?!…:—][\"'”’)]*$")
_ANY_SENTENCE_END = re.compile(r"[.?!…。？！][ \"'”’)»」』）]*$|[」』]$")
_MARKUP = re.compile(r"[<>{}|\\*`\ufffd]|://|__|--{2}|\.{5}|\]\(|\]\[")

# Elements of JATS, XHTML and Mallard that hold no running text.
# fmt: off
_NOT_TEXT = {
    "back", "sub-article", "author-notes", "permissions", "funding-group", "table-wrap", "fig",
    "fig-group", "media", "supplementary-material", "boxed-text", "disp-formula", "math",
    "object-id", "head", "header", "hgroup", "footer", "table", "figure", "info", "comment",
    "screen",
}
# fmt: on
_EPUB_TYPE = "{http://www.idpf.org/2007/ops}type"

_MARKDOWN_BLOCKS = re.compile(r"\A---\n.*?\n---\n|^ *```.*?^ *```|<!--.*?-->", re.S | re.M)
_MARKDOWN_BREAK = re.compile(r"\n\s*\n|^ *(?:[-*+]|\d+\.) +|^#.*", re.M)
_MARKDOWN_SPANS = [
    (re.compile(r"^\*\*[^*]{1,40}:\*\*"), ""),  # a speaker
    (re.compile(r"\\\[[^]]*\\\]|!\[[^]]*\]\([^)]*\)|\[\^\w+\]"), ""),  # an aside, image or note
    (re.compile(r"\[([^]]*)\](?:\([^)]*\)|\[[^]]*\])"), r"\1"),
    (re.compile(r"(?<!\w)(\*{1,3}|_{1,2})(?=\S)(.+?)(?<=\S)\1(?!\w)"), r"\2"),
]


def extract_paragraphs(content: bytes, format: str, as_typed: bool = False) -> Iterator[str]:
    """`format` is a name in FORMATS, and then its arguments: "json question".

    `as_typed` keeps the double spaces of formats in which they are the writer's own.
    """
    name, *arguments = format.split()
    for text in FORMATS[name](content, *arguments):
        if as_typed and "  " in text:
            text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)).strip()
        else:
            text = tidy(text)
        if len(text) > _LONG and name == "lines":
            yield from cut_long(text)
        elif " " in text or len(text) > 20:
            yield text


def cut_long(text: str) -> list[str]:
    """The paragraph, or if it is very long, its pieces of whole sentences."""
    return [*map(str.strip, _PIECE.findall(text))] if len(text) > _LONG else [text]


def tidy(text: str) -> str:
    return " ".join(_INVISIBLE.sub("", text).split())


def _decode(content: bytes) -> str:
    return content.decode("utf-8-sig", "replace").replace("\r\n", "\n")


def _prose(texts: Iterable[str]) -> Iterator[str]:
    """Without headings, labels, and whatever still holds markup."""
    for text in map(tidy, texts):
        if _SENTENCE_END.search(text[-6:]) and not text.isupper() and not _MARKUP.search(text):
            yield text


def _lines(content: bytes) -> Iterator[str]:
    return _prose(_decode(content).split("\n"))


def _wrapped(content: bytes) -> Iterator[str]:
    """Blank lines part the paragraphs. One that starts in lower case was cut by a page break."""
    blocks = _prose(re.split(r"\n\s*\n", _decode(content)))
    return (block for block in blocks if not block[0].islower() and block.count(" ") >= 7)


def _indented(content: bytes) -> Iterator[str]:
    """Wrapped lines of a script without spaces, in which a paragraph starts with an indent."""
    return (block.replace("\n", "") for block in re.split(r"\n(?=\s)", _decode(content)))


def _markdown(content: bytes) -> Iterator[str]:
    return _prose(_markdown_blocks(content))


def _markdown_blocks(content: bytes) -> Iterator[str]:
    for block in _MARKDOWN_BREAK.split(_MARKDOWN_BLOCKS.sub("\n\n", _decode(content))):
        text = tidy(block)
        for pattern, replacement in _MARKDOWN_SPANS:
            text = pattern.sub(replacement, text)
        yield html.unescape(text)


def _xml(content: bytes) -> Iterator[str]:
    """The `p` elements."""
    root = ElementTree.fromstring(content)
    paragraphs = []
    for element in root.iter():
        tag = element.tag.rpartition("}")[2]
        roles = element.get(_EPUB_TYPE, "").split()
        if tag in _NOT_TEXT or {"frontmatter", "backmatter", "noteref"}.intersection(roles):
            element.text = None
            del element[:]
        elif tag == "p":
            paragraphs.append(element)
    # A paragraph that holds a list would run into the paragraphs of its items.
    innermost = (p for p in paragraphs if p.find(".//{*}p") is None)
    texts = (tidy("".join(paragraph.itertext())) for paragraph in innermost)
    return (text for text in texts if _SENTENCE_END.search(text[-6:]))


def _elements(content: bytes, tag: str) -> Iterator[str]:
    """The text of each such element, without its notes."""
    root = ElementTree.fromstring(content)
    for note in root.findall(".//{*}note"):
        note.text = None
        del note[:]
    return ("".join(element.itertext()) for element in root.iterfind(f".//{{*}}{tag}"))


def _html(content: bytes) -> Iterator[str]:
    blocks = re.split(r"</?(?:div|p|li|td|br|h\d)\b[^>]*>", _decode(content))
    return (html.unescape(re.sub(r"<[^>]*>", "", block)) for block in blocks)


def _stack_exchange(content: bytes) -> Iterator[str]:
    """The posts of a data dump are HTML, and its comments are plain."""
    for row in ElementTree.fromstring(content):
        blocks = re.findall(r"<p>(.*?)</p>", row.get("Body", ""), re.S)
        texts = [html.unescape(re.sub(r"<[^>]*>", "", block)) for block in blocks]
        yield from (text for text in [*texts, row.get("Text", "")] if not _MARKUP.search(text))


def _stack_exchange_titles(content: bytes) -> Iterator[str]:
    return (row.get("Title", "") for row in ElementTree.fromstring(content))


def _statute(content: bytes) -> Iterator[str]:
    """Each provision of a Canadian act, with its lettered clauses, since they are one sentence."""
    for provision in ElementTree.fromstring(content).iterfind("Body//*[Text]"):
        if provision.tag in ("Section", "Subsection") and provision.find(".//Definition") is None:
            parts = [part for part in provision.iter() if part.tag in ("Label", "Text")]
            unnumbered = dropwhile(lambda part: part.tag == "Label", parts)
            yield from _prose([" ".join("".join(part.itertext()) for part in unnumbered)])


def _json(content: bytes, key: str) -> Iterator[str]:
    """The strings under this key, at any depth."""
    objects: list[dict] = []
    json.loads(_decode(content), object_hook=objects.append)
    return (found[key] for found in objects if isinstance(found.get(key), str))


def _json_strings(content: bytes) -> Iterator[str]:
    """All the strings, with the keys."""
    return map(json.loads, re.findall(r'"(?:[^"\\]|\\.)*"', _decode(content)))


def _json_lines(content: bytes, key: str) -> Iterator[str]:
    return (text for line in content.splitlines() if line.strip() for text in _json(line, key))


def _zipped_json(content: bytes, member: str, key: str) -> Iterator[str]:
    with ZipFile(io.BytesIO(content)) as archive:
        return _json(archive.read(member), key)


def _csv(content: bytes, column: str, delimiter: str = ",") -> Iterator[str]:
    rows = csv.DictReader(io.StringIO(_decode(content)), delimiter=delimiter)
    return (row[column] for row in rows)


def _tsv(content: bytes, column: str = "0") -> Iterator[str]:
    """A column of a file without a header, counted from 0."""
    rows = (line.split("\t") for line in _decode(content).split("\n"))
    return (row[int(column)] for row in rows if len(row) > int(column))


def _gzipped_lines(content: bytes) -> Iterator[str]:
    return iter(_decode(gzip.decompress(content)).split("\n"))


def _parted(content: bytes, name: str, *arguments: str) -> Iterator[str]:
    """Another format, whose texts have several paragraphs, in lines or in HTML."""
    for text in FORMATS[name](content, *arguments):
        yield from map(html.unescape, re.split(r"\n|<br ?/?>|</?p>", text))


def _sentences(content: bytes, name: str, *arguments: str) -> Iterator[str]:
    """Another format, without the texts that do not end as a sentence does in any script."""
    texts = map(tidy, FORMATS[name](content, *arguments))
    return (text for text in texts if _ANY_SENTENCE_END.search(text[-6:]) and not text.isupper())


def _decoded(read: Callable[..., Iterator[str]]) -> Callable[..., Iterator[str]]:
    return lambda content, *arguments: read(_decode(content), *arguments)


FORMATS: dict[str, Callable[..., Iterator[str]]] = {
    "lines": _lines,
    "all-lines": _decoded(lambda text: iter(text.split("\n"))),
    "wrapped": _wrapped,
    "indented": _indented,
    "markdown": _markdown,
    "markdown-blocks": _markdown_blocks,
    "xml": _xml,
    "elements": _elements,
    "html": _html,
    "stack-exchange": _stack_exchange,
    "json": _json,
    "json-strings": _json_strings,
    "json-lines": _json_lines,
    "zipped-json": _zipped_json,
    "csv": _csv,
    "tsv": _tsv,
    "tsv-column": partial(_csv, delimiter="\t"),
    "gzipped-lines": _gzipped_lines,
    "parted": _parted,
    "sentences": _sentences,
    "stack-exchange-titles": _stack_exchange_titles,
    "statute": _statute,
    "token-table": _decoded(transcripts.token_table),
    "text-grid": _decoded(transcripts.text_grid),
    "subtitles": _decoded(transcripts.subtitles),
    "chat": _decoded(transcripts.chat),
    "meeting": _decoded(transcripts.meeting),
}
