"""`srconst parse`: text to trees, as a stream."""

import argparse
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from spacy.language import Language
from spacy.tokens import Doc, DocBin
from tqdm import tqdm

from ..doc import storage
from ..doc.examples import read_docbin
from ..doc.gold import sentence_doc
from ..doc.sentences import write_starts
from ..errors import InputError
from ..inference import inputs
from ..inference.loading import parses_dependencies
from ..inference.streaming import BATCH_CHARACTERS, BATCH_WORDS, batches, run_batch
from ..storage.files import STANDARD_STREAM, atomic_path, format_suffix, list_files, open_output
from ..trees import Parse, Tree
from ..trees.drawing.html import write_page
from ..trees.formats.brackets import format_parse
from ..trees.formats.conllu import parse_to_conllu
from . import parse_dependencies
from .model_options import add_model_arguments, at_least, load_model

_NO_WORDS = storage.Record([], [], [Parse([], [], [])])
_SUFFIXES = {
    ".json": "json",
    ".jsonl": "json",
    ".ndjson": "json",
    ".conllu": "conllu",
    ".conll": "conllu",
    ".html": "html",
    ".htm": "html",
    ".spacy": "spacy",
}


class _Batch(NamedTuple):
    items: list[Any]
    make_doc: Callable[[Any], Doc]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="text files, .spacy files or folders (default: standard input)",
    )
    parser.add_argument("--text", help="parse this text instead of files")
    parser.add_argument(
        "--input",
        choices=("text", "lines", "tokens", "tagged"),
        default="text",
        help="running text (the default), or one sentence a line: as typed, split at spaces,"
        " or as word/TAG",
    )
    parser.add_argument(
        "--output",
        choices=(*_FORMATS, "html", "spacy"),
        help="default: as the suffix of -o says; else brackets, or conllu from a dependency parser",
    )
    parser.add_argument(
        "-o", "--out-file", metavar="PATH", default=STANDARD_STREAM, help="default: standard output"
    )
    parser.add_argument("--n-best", type=at_least(1), metavar="N", help="trees for each sentence")
    parser.add_argument("--encoding", metavar="E", help="where it is not UTF-8 or UTF-16")
    add_model_arguments(parser)


def run(options: argparse.Namespace) -> None:
    files = _list_inputs(options)
    options.output = options.output or _format_of(options.out_file)
    is_printed = options.out_file == STANDARD_STREAM
    if not is_printed and Path(options.out_file).resolve() in map(Path.resolve, files):
        raise InputError(f"{options.out_file} is one of the inputs. Write to another file.")
    is_watched = is_printed and sys.stdout.isatty()
    if is_watched and options.output == "spacy":
        raise InputError("--output spacy is not text. Name a file with --out-file.")
    is_tagged = options.input == "tagged"
    has_arcs = parses_dependencies(options.model, alone=options.output != "conllu")
    options.output = options.output or ("conllu" if has_arcs else "brackets")
    if has_arcs and options.output not in (*parse_dependencies.FORMATS, "spacy"):
        raise InputError(
            f"{options.model} finds dependencies, and no phrases for --output {options.output}."
            f" Give {', '.join(parse_dependencies.FORMATS)} or spacy."
        )
    load = parse_dependencies.load_model if has_arcs else load_model
    nlp = load(options, n_best=options.n_best, use_doc_tags=is_tagged or None)
    work = _read_all(nlp, files, options)
    # A bar would garble trees that go to the same terminal, or text that is typed there.
    is_typed = Path(STANDARD_STREAM) in files and sys.stdin.isatty()
    is_shown = sys.stderr.isatty() and not is_watched and not is_typed
    with tqdm(desc="parsing", unit=" words", unit_scale=True, disable=not is_shown) as progress:
        if options.output == "spacy":
            _write_docs(nlp, work, progress, options.out_file)
            return
        with open_output(options.out_file) as out:
            if has_arcs:
                parse_dependencies.write(_parse_arcs(nlp, work, progress, out), out, options.output)
            else:
                _write_text(_parse(nlp, work, progress, out, options.input != "text"), out, options)


def _list_inputs(options: argparse.Namespace) -> list[Path]:
    if options.text is not None:
        if options.files:
            raise InputError(
                f"--text takes the place of files, but {options.files[0][:60]!r} is given too."
                " Put all of the text in one pair of quotes."
            )
        return []
    for name in options.files:
        may_be_text = " " in name or not (os.path.dirname(name) or os.path.splitext(name)[1][1:])
        if may_be_text and name != STANDARD_STREAM and not os.path.exists(name):
            raise InputError(
                f"{name[:200]}: no such file or folder. To parse text, give it as"
                ' srconst parse --text "We left." or pipe it in: echo "We left." | srconst parse'
            )
    return list_files(options.files or [STANDARD_STREAM])


def _format_of(path: str) -> str | None:
    found = _SUFFIXES.get(format_suffix(path))
    if found == "spacy" and not path.lower().endswith(".spacy"):
        raise InputError(f"{path}: a .spacy file is compressed already. End its name in .spacy.")
    return found


def _read_all(nlp: Language, files: list[Path], options: argparse.Namespace) -> Iterator[_Batch]:
    if options.text is not None:
        yield from _read(nlp, inputs.given_lines(options.text), "--text", options.input)
    for path in files:
        if path.suffix.lower() == ".spacy":
            docs = read_docbin(path).get_docs(nlp.vocab)
            yield from (_Batch(batch, lambda doc: doc) for batch in batches(docs, BATCH_WORDS))
        else:
            yield from _read(nlp, inputs.watch_lines(path, options.encoding), path, options.input)


def _read(nlp: Language, lines: inputs.Lines, path: str | Path, kind: str) -> Iterator[_Batch]:
    items, size, make_doc = {
        "text": (inputs.read_paragraphs(lines), BATCH_CHARACTERS, _text_doc),
        "lines": (inputs.read_whole_lines(lines), BATCH_CHARACTERS, _line_doc),
        "tokens": (inputs.read_tokens(lines), BATCH_WORDS, _words_doc),
        "tagged": (inputs.read_tagged(lines, path), BATCH_WORDS, _words_doc),
    }[kind]
    return (_Batch(batch, partial(make_doc, nlp)) for batch in batches(items, size))


def _text_doc(nlp: Language, text: Any) -> Doc:
    return nlp.make_doc(text)


def _line_doc(nlp: Language, text: Any) -> Doc:
    doc = nlp.make_doc(text)
    if len(doc):
        write_starts(doc, [0])
    return doc


def _words_doc(nlp: Language, pairs: Any) -> Doc:
    tags = [tag for _, tag in pairs if tag]
    return sentence_doc(nlp.vocab, [word for word, _ in pairs], tags)


def _parse(
    nlp: Language, work: Iterable[_Batch], progress: tqdm, out: TextIO, keeps_lines: bool
) -> Iterator[storage.Record]:
    for batch in work:
        for records in run_batch(nlp, *batch, storage.load):
            progress.update(sum(len(record.words) for record in records or ()))
            yield from records or [_NO_WORDS] * keeps_lines
        out.flush()


def _parse_arcs(
    nlp: Language, work: Iterable[_Batch], progress: tqdm, out: TextIO
) -> Iterator[parse_dependencies.Spaced]:
    for batch in work:
        for sentences in run_batch(nlp, *batch, parse_dependencies.read_doc):
            progress.update(sum(len(sentence.spaces) for sentence in sentences))
            yield from sentences
        out.flush()


def _write_docs(nlp: Language, work: Iterable[_Batch], progress: tqdm, path: str) -> None:
    docs = DocBin(store_user_data=True)

    def add(doc: Doc) -> int:
        docs.add(doc)
        return len(doc)

    for batch in work:
        progress.update(sum(run_batch(nlp, *batch, add)))
    if path == STANDARD_STREAM:
        sys.stdout.buffer.write(docs.to_bytes())
    else:
        with atomic_path(path) as temporary:
            docs.to_disk(temporary)


def _write_text(
    records: Iterable[storage.Record], out: TextIO, options: argparse.Namespace
) -> None:
    count = options.n_best or 1
    if options.output == "html":
        found = ((r.words, parse) for r in records if r.words for parse in r.parses[:count])
        write_page((Tree.from_parse(words, parse) for words, parse in found), out)
        return
    format_record = _FORMATS[options.output]
    for record in records:
        out.write(format_record(record._replace(parses=record.parses[:count]), count > 1))


def _brackets(record: storage.Record, is_ranked: bool) -> str:
    if not is_ranked:
        return format_parse(record.words, record.parses[0]) + "\n"
    return (
        "".join(f"{p.score:.10g}\t{format_parse(record.words, p)}\n" for p in record.parses) + "\n"
    )


def _pretty(record: storage.Record, is_ranked: bool) -> str:
    return "".join(
        _heading(rank, parse) * is_ranked + Tree.from_parse(record.words, parse).pretty() + "\n\n"
        for rank, parse in enumerate(record.parses if record.words else (), 1)
    )


def _conllu(record: storage.Record, is_ranked: bool) -> str:
    spaces = _spaces(record)
    return "".join(
        _heading(rank, parse) * is_ranked + parse_to_conllu(record.words, parse, spaces)
        for rank, parse in enumerate(record.parses if record.words else (), 1)
    )


def _json(record: storage.Record, is_ranked: bool) -> str:
    # The json module recurses on depth, so the trees write themselves.
    trees = [
        f'{Tree.from_parse(record.words, parse).to_json()[:-1]}, "score": {json.dumps(parse.score)}'
        for parse in record.parses
    ]
    pairs = zip(record.words, _spaces(record), strict=True)
    text = json.dumps(
        "".join(word + " " * space for word, space in pairs).rstrip(), ensure_ascii=False
    )
    candidates = f', "candidates": [{"}, ".join(trees)}}}]' if is_ranked else ""
    return f'{trees[0]}, "text": {text}{candidates}}}\n'


def _heading(rank: int, parse: Parse) -> str:
    return f"# rank = {rank}\n# score = {parse.score:.10g}\n"


def _spaces(record: storage.Record) -> list[bool]:
    words, offsets, _ = record
    return [offsets[i + 1 : i + 2] != [offsets[i] + len(word)] for i, word in enumerate(words)]


_FORMATS = {"brackets": _brackets, "pretty": _pretty, "json": _json, "conllu": _conllu}
