"""The input of every command that parses text: its options, its files, and their Docs."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..inference.inputs import text_lines
from ..inference.language import in_language
from ..inference.passages import Passage, passages_in, read_passages
from ..inference.streaming import BATCH_CHARACTERS, BATCH_WORDS
from ..storage.files import STANDARD_STREAM, display_name, format_suffix, list_files
from .model_options import add_language_choice, settle_language

TEXT = Path("--text")
FEW_BATCHES = 20  # one core parses so many in about the time that another takes to start


def add_input_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="text, .docx, .cha or .spacy files, or folders (default: standard input)",
    )
    parser.add_argument("--text", help="parse this text instead of files")
    parser.add_argument(
        "--input",
        choices=("text", "lines", "tokens", "tagged"),
        default="text",
        help="running text (the default), or one sentence a line: as typed, split at spaces,"
        " or as word/TAG",
    )
    parser.add_argument("--encoding", metavar="E", help="where it is not UTF-8 or UTF-16")
    parser.add_argument(
        "--speaker", action="append", metavar="CODE", help="of a transcript, only this one, as CHI"
    )
    add_language_choice(parser)


def list_inputs(options: Namespace) -> list[Path]:
    """The files, with TEXT standing for the text of --text. It settles --lang too."""
    settle_language(options)
    if options.text is not None and options.files:
        raise InputError(
            f"--text takes the place of files, but {options.files[0][:60]!r} is given too."
            " Put all of the text in one pair of quotes."
        )
    for name in options.files:
        may_be_text = " " in name or not (os.path.dirname(name) or os.path.splitext(name)[1][1:])
        if may_be_text and name != STANDARD_STREAM and not os.path.exists(name):
            raise InputError(
                f"{name[:200]}: no such file or folder. To parse text, give it as"
                f' srconst {options.command} --text "We left." or pipe it in:'
                f' echo "We left." | srconst {options.command}'
            )
    files = list_files(options.files or [STANDARD_STREAM]) if options.text is None else [TEXT]
    if options.speaker and not any(map(is_transcript, files)):
        raise InputError("--speaker is for CHAT transcripts, but no file's name ends in .cha.")
    return files


def read_input(options: Namespace, path: Path) -> Iterable[Passage | None]:
    """The passages of one of `list_inputs`. A None is a pause."""
    if options.text is not None:
        found = passages_in(text_lines(options.text, str(TEXT)), options.input, str(TEXT))
    else:
        found = read_passages(path, options.input, options.encoding)
    if options.speaker and is_transcript(path):
        found = _of_speakers(found, options.speaker, path)
    expected = options.checked_language
    return in_language(found, display_name(path), expected) if expected else found


def is_transcript(path: Path) -> bool:
    return format_suffix(path) == ".cha"


def _of_speakers(found: Iterable[Any], wanted: list[str], path: Path) -> Iterator[Passage]:
    passages = list(found)
    speakers = dict.fromkeys(passage.place.speaker for passage in passages)
    if speakers and speakers.keys().isdisjoint(wanted):
        raise InputError(f"{path}: {wanted[0]} says nothing. It has {', '.join(speakers)}.")
    return (passage for passage in passages if passage.place.speaker in wanted)


def batch_size(options: Namespace) -> int:
    return BATCH_CHARACTERS if options.input in ("text", "lines") else BATCH_WORDS
