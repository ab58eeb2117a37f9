"""Reading and writing users' files."""

import bz2
import codecs
import gzip
import hashlib
import io
import lzma
import os
import re
import shutil
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from ..errors import InputError
from .leftovers import PARTIAL, PREVIOUS, clear_leftovers, temporary_name

Paths = str | Path | Iterable[str | Path]

STANDARD_STREAM = "-"
MAX_LINE = 100_000_000  # characters

_BLOCK = 1 << 16
_READERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"\xfd7zXZ": lzma.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
}
_WRITERS: dict[str, Callable[..., Any]] = {
    # No name and no time in the header, so that the same text gives the same bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".xz": partial(lzma.open, mode="wb"),
    ".bz2": partial(bz2.open, mode="wb"),
}
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    "\ufeff".encode("gb18030"): "gb18030",
}


def display_name(path: str | Path) -> str:
    """What messages call this input."""
    return "standard input" if str(path) == STANDARD_STREAM else str(path)


def format_suffix(path: str | Path) -> str:
    """The suffix that names the format, in lower case: ".mrg" for "train.MRG.gz"."""
    path = Path(str(path).lower())
    return Path(path.stem).suffix if path.suffix in _WRITERS else path.suffix


def list_files(paths: Paths) -> list[Path]:
    """The paths in order, each folder replaced by all visible files below it, sorted by name."""
    files = []
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        if str(path) == STANDARD_STREAM:
            files.append(path)
        elif path.is_dir():
            found = sorted(_files_below(path), key=lambda file: file.parts)
            if not found:
                raise InputError(f"{path}: the folder holds no files")
            files += found
        elif path.exists():
            files.append(path)
        else:
            raise InputError(f"{path}: no such file or folder")
    return files


def regular_files(paths: Paths) -> list[Path]:
    """The files by their full names, each once, for workers that open them elsewhere."""
    files = list_files(paths)
    if not files:
        raise InputError("There is no input. Name at least one file or folder.")
    for path in files:
        if not path.is_file():
            raise InputError(f"{path}: this is read more than once, so save it to a file first.")
    return list({path.resolve(): path.absolute() for path in files}.values())


def checksum(files: Sequence[Path]) -> str:
    digest = hashlib.sha256()
    for path in files:
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()[:12]


def _files_below(folder: Path) -> Iterator[Path]:
    def is_visible(name: str) -> bool:
        return name[0] != "." and name.lower() not in ("__macosx", "thumbs.db", "desktop.ini")

    def fail(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}")

    visited = set()  # links can form a loop
    for parent, folders, names in os.walk(folder, onerror=fail, followlinks=True):
        real = os.path.realpath(parent)
        if real in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(filter(is_visible, folders))
        yield from (Path(parent, name) for name in names if is_visible(name))


def read_lines(path: str | Path, encoding: str | None = None) -> Iterator[str]:
    """The lines of a text file, without their ends, each as soon as it has arrived.

    "-" is standard input. Compression is told from the content. A byte-order mark decides the
    encoding; without one it is `encoding`, or else UTF-8 or UTF-16. LF, CRLF and CR end a line.
    """
    name = display_name(path)
    count, size, after_return = 0, 0, False
    unfinished: list[str] = []
    try:
        for text in _read_text(path, encoding):
            if after_return and text[0] == "\n":
                text = text[1:]
            after_return = text.endswith("\r")
            if "\r" in text:
                text = text.replace("\r\n", "\n").replace("\r", "\n")
            *lines, rest = text.split("\n")
            if lines:
                lines[0] = "".join([*unfinished, lines[0]])
                unfinished, size = [], 0
                count += len(lines)
                yield from lines
            unfinished.append(rest)
            size += len(rest)
            if size > MAX_LINE:
                raise InputError(
                    f"{name}, line {count + 1}: longer than {MAX_LINE:,} characters. Break it up."
                )
    except _Undecodable as error:
        raise InputError(
            f"{name}, line {count + 1}: {error}. If this is a text file, name its encoding with "
            "--encoding (such as windows-1252 or gb18030), or save it as UTF-8."
        ) from None
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or f"damaged or cut off ({error})"
        raise InputError(f"{name}: {reason}") from None
    if size:
        yield "".join(unfinished)


class _Undecodable(Exception):
    pass


def _read_text(path: str | Path, encoding: str | None) -> Iterator[str]:
    """Non-empty pieces of text. All that precedes a bad byte comes before the error does."""
    blocks = _read_blocks(path)
    start = b""
    for block in blocks:
        start += block
        if len(start) >= 4 or (b"\n" in start and start.isascii()):
            break
    encoding, start = _choose_encoding(start, encoding)
    decoder = codecs.getincrementaldecoder(encoding)()
    for block in chain([start], blocks, [b""]):
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            if before := error.object[: error.start].decode(encoding, "replace"):
                yield before
            bad = error.object[error.start]
            raise _Undecodable(f"the byte 0x{bad:02X} is not valid {encoding}") from None
        except UnicodeError as error:
            raise _Undecodable(f"not valid {encoding} ({error})") from None
        if text:
            yield text


def _choose_encoding(start: bytes, given: str | None) -> tuple[str, bytes]:
    """The encoding of a file that starts so, and that start without its byte-order mark."""
    if given is not None:
        try:
            "a".encode(given)
        except (LookupError, ValueError):
            raise InputError(
                f"unknown encoding {given!r}. Try utf-8, utf-16, windows-1252 or gb18030."
            ) from None
        given = codecs.lookup(given).name
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding, start[len(mark) :]
    if given not in (None, "utf-16"):
        return str(given), start
    # Spaces, brackets and line ends put a zero byte on one side of their UTF-16 pair.
    even, odd = start[:1024:2].count(0), start[1:1024:2].count(0)
    if given or (abs(even - odd) * 10 > min(len(start), 1024) and even + odd > 1):
        return "utf-16-be" if even > odd else "utf-16-le", start
    return "utf-8", start


def _read_blocks(path: str | Path) -> Iterator[bytes]:
    with ExitStack() as stack:
        stream: Any
        if str(path) != STANDARD_STREAM:
            stream = stack.enter_context(open(path, "rb"))
        elif hasattr(sys.stdin, "buffer"):
            stream = sys.stdin.buffer
        else:
            yield codecs.BOM_UTF8
            yield from (line.encode() for line in sys.stdin)
            return
        start = stream.peek(10) if hasattr(stream, "peek") else b""
        for magic, reader in _READERS.items():
            if re.match(magic, start):
                stream = stack.enter_context(reader(stream))
        yield from iter(partial(stream.read1, _BLOCK), b"")


@contextmanager
def open_output(path: str | Path) -> Iterator[TextIO]:
    """A UTF-8 text stream with LF line ends. "-" is standard output.

    A file is compressed as its suffix says, and appears only if the block succeeds.
    """
    if str(path) == STANDARD_STREAM:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors, newline="\n")
        yield sys.stdout
        sys.stdout.flush()
        return
    path = Path(path)
    with ExitStack() as stack:
        # Renaming would replace a device or a named pipe instead of writing to it.
        is_special = path.exists() and not path.is_file() and not path.is_dir()
        target = path if is_special else stack.enter_context(atomic_path(path))
        stream = stack.enter_context(open(target, "wb"))
        if writer := _WRITERS.get(path.suffix.lower()):
            stream = stack.enter_context(writer(stream))
        yield stack.enter_context(io.TextIOWrapper(stream, encoding="utf-8", newline="\n"))


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """A temporary name to write to, which replaces `path` only if the block succeeds."""
    if Path(path).is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file to write.")
    path, temporary = _with_temporary(path)
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: str | Path) -> Iterator[Path]:
    """An empty temporary folder, which replaces all of `path` only if the block succeeds."""
    if Path(path).exists() and not Path(path).is_dir():
        raise InputError(f"{path} is a file. Give the name of a folder to write.")
    if Path.cwd().resolve().is_relative_to(Path(path).resolve()):
        raise InputError(f"{path} holds the current folder, and would be replaced. Name another.")
    path, temporary = _with_temporary(path)
    previous = temporary_name(path, PREVIOUS)
    shutil.rmtree(temporary, ignore_errors=True)  # of a killed run that had this process's number
    temporary.mkdir()
    try:
        yield temporary
        if path.exists():
            path.rename(previous)
        temporary.rename(path)
    finally:
        if previous.exists() and not path.exists():
            previous.rename(path)
        shutil.rmtree(temporary, ignore_errors=True)
        shutil.rmtree(previous, ignore_errors=True)


def _with_temporary(path: str | Path) -> tuple[Path, Path]:
    path = Path(path).resolve()  # write through a link, not over it
    path.parent.mkdir(parents=True, exist_ok=True)
    clear_leftovers(path.parent)
    return path, temporary_name(path, PARTIAL)
