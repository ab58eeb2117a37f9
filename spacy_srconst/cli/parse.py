"""`srconst parse`: text to trees, as a stream."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from spacy.language import Language
from spacy.tokens import Doc, DocBin
from tqdm import tqdm

from ..doc import storage
from ..doc.examples import read_docbin
from ..doc.gold import sentence_doc
from ..doc.writing import write_starts
from ..errors import InputError
from ..inference import inputs
from ..inference.loading import parses_dependencies
from ..inference.streaming import BATCH_CHARACTERS, BATCH_WORDS, batches, run_batch
from ..pipeline.base import TreePipe
from ..storage.files import STANDARD_STREAM, atomic_path, format_suffix, list_files, open_output
from ..text.universal_tags import is_penn_english
from ..trees.parse import NO_DETAILS, Details, Parse, details_of, with_details
from . import parse_dependencies, tree_output
from .model_options import add_model_arguments, at_least, load_model

_NO_WORDS = storage.Record([], [], [with_details(Parse([], [], []), Details([], [], []))])
_SUFFIXES = {
    ".json": "json",
    ".jsonl": "json",
    ".ndjson": "json",
    ".conllu": "conllu",
    ".conll": "conllu",
    ".html": "html",
    ".htm": "html",
    ".svg": "svg",
    ".tex": "latex",
    ".spacy": "spacy",
}
# The formats that have no place for what a flag asks for.
_NO_PLACE = {"--function-tags": ("conllu",), "--probabilities": ("brackets", "conllu")}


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
        choices=(*tree_output.FORMATS, "spacy"),
        help="default: as the suffix of -o says; else brackets, or conllu from a dependency parser",
    )
    parser.add_argument(
        "-o", "--out-file", metavar="PATH", default=STANDARD_STREAM, help="default: standard output"
    )
    parser.add_argument("--n-best", type=at_least(1), metavar="N", help="trees for each sentence")
    parser.add_argument("--function-tags", action="store_true", help="write NP-SBJ for a subject")
    parser.add_argument(
        "--probabilities",
        action="store_true",
        help="give each node's probability in json and pretty, and shade other drawings by it",
    )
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
    _check_flags(options, has_arcs)
    load = parse_dependencies.load_model if has_arcs else load_model
    nlp = load(options, n_best=options.n_best, use_doc_tags=is_tagged or None)
    work = _read_all(nlp, files, options)
    # A bar would garble trees that go to the same terminal, or text that is typed there.
    is_typed = Path(STANDARD_STREAM) in files and sys.stdin.isatty()
    is_shown = sys.stderr.isatty() and not is_watched and not is_typed
    with tqdm(desc="parsing", unit=" words", unit_scale=True, disable=not is_shown) as progress:
        if options.output == "spacy":
            _write_docs(nlp, work, progress, options)
            return
        with open_output(options.out_file) as out:
            if has_arcs:
                parse_dependencies.write(_parse_arcs(nlp, work, progress, out), out, options.output)
            else:
                records = _parse(nlp, work, progress, out, options)
                first = list(islice(records, 1))  # so that an error comes before a page starts
                tree_output.write(chain(first, records), out, options.output, _shown(nlp, options))


def _flags(options: argparse.Namespace) -> list[str]:
    """Those given of the flags that need a neural model."""
    return [flag for flag in _NO_PLACE if getattr(options, flag[2:].replace("-", "_"), False)]


def _check_flags(options: argparse.Namespace, has_arcs: bool) -> None:
    for flag in _flags(options):
        if has_arcs:
            raise InputError(f"{options.model} finds dependencies, and no phrases for {flag}.")
        if options.output in _NO_PLACE[flag]:
            fitting = [name for name in tree_output.FORMATS if name not in _NO_PLACE[flag]]
            raise InputError(
                f"{options.output} has no place for {flag}. Give --output with one of"
                f" {', '.join(fitting)}."
            )


def _load_records(flags: list[str], doc: Doc) -> list[storage.Record]:
    records = storage.load(doc) or []
    if flags and not all(details_of(parse) for record in records for parse in record.parses):
        raise InputError(f"this model cannot give {' or '.join(flags)}: {NO_DETAILS}")
    return records


def _shown(nlp: Language, options: argparse.Namespace) -> tree_output.Shown:
    flags, parsers = _flags(options), [p for _, p in nlp.pipeline if isinstance(p, TreePipe)]
    return tree_output.Shown(
        n_best=options.n_best or 1,
        functions="--function-tags" in flags,
        probabilities="--probabilities" in flags,
        universal_tags=nlp.lang == "en" and any(is_penn_english(p.tags) for p in parsers[-1:]),
    )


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
    nlp: Language, work: Iterable[_Batch], progress: tqdm, out: TextIO, options: argparse.Namespace
) -> Iterator[storage.Record]:
    keeps_lines, load = options.input != "text", partial(_load_records, _flags(options))
    for batch in work:
        for records in run_batch(nlp, *batch, load):
            progress.update(sum(len(record.words) for record in records))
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


def _write_docs(
    nlp: Language, work: Iterable[_Batch], progress: tqdm, options: argparse.Namespace
) -> None:
    docs, path, flags = DocBin(store_user_data=True), options.out_file, _flags(options)

    def add(doc: Doc) -> int:
        if flags:  # a Doc keeps all that the model gives, so they only check that it does
            _load_records(flags, doc)
        docs.add(doc)
        return len(doc)

    for batch in work:
        progress.update(sum(run_batch(nlp, *batch, add)))
    if path == STANDARD_STREAM:
        sys.stdout.buffer.write(docs.to_bytes())
    else:
        with atomic_path(path) as temporary:
            docs.to_disk(temporary)
