"""Lines of a file or a pipe, as the texts and sentences to parse.

A None among them means that the input has paused, and that what came before should be answered now.
"""

import queue
import re
import sys
import threading
from collections.abc import Iterable, Iterator
from enum import Enum
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..storage.files import STANDARD_STREAM, display_name, read_lines
from ..text.splitting import surely_ends_sentence
from ..trees.formats.escaping import unescape_word

# Text without blank lines is cut at a line that ends a sentence once it has the first number of
# characters, and at any space once it has the second.
TEXT_SIZE = 10_000
MAX_TEXT_SIZE = 1_000_000

_WORD = re.compile(r"[^ \t]+")  # other spaces, such as U+00A0, can be part of a word
# Terminal colours, padding, and the byte-order marks of files that were joined.
_NOT_TEXT = re.compile(r"\x1b\[[0-9;]*[mK]|[\x00\ufeff]")
_STOP = re.compile(r"[.!?][\"'”’)]*\s+(?=[A-Z])|[。！？][”」』）]*")
_QUEUED_LINES = 1000


class Pause(Enum):
    """Seconds without input. After the long one, even an unfinished sentence is answered."""

    SHORT = 0.005
    LONG = 0.5


Lines = Iterable[str | Pause]


def watch_lines(path: str | Path, encoding: str | None = None) -> Iterator[str | Pause]:
    """The lines of a file. From a pipe or a terminal, also the pauses between them."""
    is_standard = str(path) == STANDARD_STREAM
    lines = (_NOT_TEXT.sub("", line) for line in read_lines(path, encoding))
    if not is_standard and Path(path).is_file():
        yield from lines
        return
    arrived: queue.Queue[Any] = queue.Queue(_QUEUED_LINES)
    is_typed = is_standard and sys.stdin.isatty()
    arguments = lines, arrived, sys.stdin
    threading.Thread(target=_read_ahead, args=arguments, daemon=True).start()
    while True:
        for pause in (Pause.SHORT, Pause.LONG, None):
            try:
                line = arrived.get(timeout=pause and pause.value)
                break
            except queue.Empty:
                yield Pause.LONG if is_typed or pause is None else pause
        if line is None:
            return
        if isinstance(line, Exception):
            raise line
        yield line


def given_lines(text: str) -> list[str]:
    """The lines of a text from the command line, where bad bytes have become surrogates."""
    if re.search("[\ud800-\udfff]", text):
        raise InputError("the text is not valid in this terminal's encoding. Save it to a file.")
    return re.split(r"\r\n|[\r\n]", _NOT_TEXT.sub("", text))


def _read_ahead(lines: Iterator[str], arrived: queue.Queue[Any], keep_open: object) -> None:
    # Python aborts at exit if it closes a stream that a thread is waiting on, hence `keep_open`.
    try:
        for line in lines:
            arrived.put(line)
        arrived.put(None)
    except Exception as error:
        arrived.put(error)


def read_paragraphs(lines: Lines) -> Iterator[str | None]:
    """Running text in pieces that end where sentences do. Wrapped lines stay together."""
    held: list[str] = []
    size = 0
    for line in lines:
        if isinstance(line, Pause):
            is_over = line is Pause.LONG or (bool(held) and surely_ends_sentence(held[-1]))
        elif not (is_over := not line.strip()):
            held.append(line)
            size += len(line)
            is_over = size > MAX_TEXT_SIZE or (size > TEXT_SIZE and surely_ends_sentence(line))
        if is_over and held:
            yield from _cut("\n".join(held))
            held, size = [], 0
        if isinstance(line, Pause):
            yield None
    if held:
        yield from _cut("\n".join(held))


def _cut(text: str) -> Iterator[str]:
    start = 0
    while len(text) - start > 10 * TEXT_SIZE:
        limit = start + MAX_TEXT_SIZE
        ends = (stop.end() for stop in _STOP.finditer(text, start + TEXT_SIZE, limit))
        end = next((end for end in ends if surely_ends_sentence(text[end - 40 : end])), None)
        if end is None and limit >= len(text):
            break
        end = end or text.rfind(" ", start, limit) + 1 or limit
        yield text[start:end]
        start = end
    if start < len(text):
        yield text[start:]


def read_whole_lines(lines: Lines) -> Iterator[str | None]:
    return (None if isinstance(line, Pause) else line.strip() for line in lines)


def read_tokens(lines: Lines) -> Iterator[list[tuple[str, str]] | None]:
    """Each line's words, with empty tags."""
    for line in lines:
        if isinstance(line, Pause):
            yield None
        else:
            yield [(unescape_word(word), "") for word in _split(line)]


def read_tagged(lines: Lines, path: str | Path) -> Iterator[list[tuple[str, str]] | None]:
    """Each line's words and tags, from `word/TAG`."""
    number = 0
    for line in lines:
        if isinstance(line, Pause):
            yield None
            continue
        number += 1
        sentence = []
        for item in _split(line):
            word, _, tag = item.rpartition("/")
            if not word or not tag:
                raise InputError(
                    f"{display_name(path)}, line {number}: {item[:40]!r} is not word/TAG."
                    " For words without tags, use --input tokens."
                )
            sentence.append((unescape_word(word), tag))
        yield sentence


def _split(line: str) -> list[str]:
    return [word for item in _WORD.findall(line) if (word := item.strip())]
