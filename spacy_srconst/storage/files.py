"""Reading and writing users' files."""

import bz2
import codecs
import gzip
import hashlib
import io
import logging
import lzma
import os
import re
import stat
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, TextIO, TypeVar

from ..errors import InputError
from .scratch import scratch_beside

logger = logging.getLogger(__name__)

Item = TypeVar("Item")
Paths = str | Path | Iterable[str | Path]

STANDARD_STREAM = "-"
MAX_LINE = 100_000_000  # characters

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
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
# One that can be read as ASCII is not in UTF-16, whatever it says.
_XML_ENCODING = re.compile(rb"""<\?xml\s[^>]*encoding\s*=\s*["'](?!(?i:utf-?[13]))([\w.-]+)""")
SURROGATE = re.compile("[\ud800-\udfff]")
_NAME_ENCODING = (
    "If this is a text file, name its encoding with --encoding (such as windows-1252, gb18030 or"
    " utf-16-le), or save it as UTF-8."
)


@dataclass(frozen=True)
class Upload:
    """A file's bytes in memory. Its name is only shown, and tells its format."""

    name: str
    data: bytes = field(repr=False)


Source = str | Path | Upload


def _mark_bad_byte(error: Any) -> tuple[str, int]:
    """As "surrogateescape", for UTF-16 too. The error is raised at its line, not its block."""
    return chr(0xDC00 + error.object[error.start]), error.end


codecs.register_error(__name__, _mark_bad_byte)


def display_name(path: Source) -> str:
    """What messages call this input."""
    if isinstance(path, Upload):
        return path.name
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
        is_hidden = name.startswith((".", "~$"))  # the latter while Word has a document open
        return not is_hidden and name.lower() not in ("__macosx", "thumbs.db", "desktop.ini")

    closed: list[OSError] = []
    visited = set()  # links can form a loop
    for parent, folders, names in os.walk(folder, onerror=closed.append, followlinks=True):
        real = os.path.realpath(parent)
        if real in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(filter(is_visible, folders))
        yield from (Path(parent, name) for name in names if is_visible(name))
    yield from (Path(error.filename) for error in closed)  # reading them will say what is wrong


def read_each(files: Sequence[Path], read: Callable[[Path], Iterable[Item]]) -> Iterator[Item]:
    """What `read` gives for each file. Of several, one that fails is logged as an error, and
    reading goes on with the next."""
    failures = 0
    for path in files:
        try:
            yield from read(path)
        except InputError as error:
            failures += 1
            if failures == len(files):
                raise
            logger.error(f"{str(error).rstrip('.')}. The rest of this file is left out.")


def read_lines(path: Source, encoding: str | None = None) -> Iterator[str]:
    """The lines of a text file, without their ends, each as soon as it has arrived.

    "-" is standard input. It may be compressed. A byte-order mark decides the encoding; without
    one it is `encoding`, or that of an XML declaration, or else UTF-8. LF, CRLF and CR end a line.
    """
    for number, piece in enumerate(read_pieces(path, encoding, MAX_LINE + 2), 1):
        if len(line := piece.removesuffix("\n")) > MAX_LINE:
            raise InputError(
                f"{display_name(path)}, line {number}: longer than {MAX_LINE:,} characters."
                " Break it up."
            )
        yield line


def read_pieces(path: Source, encoding: str | None, size: int) -> Iterator[str]:
    """As `read_lines`, but a line keeps its "\\n", and comes in pieces of at most `size`."""
    name, number = display_name(path), 1
    try:
        with _open_text(path, encoding) as text:
            piece = text.readline(size).removeprefix("\ufeff")
            while piece:
                if not piece.isascii() and (bad := SURROGATE.search(piece)):
                    byte = ord(bad[0]) & 0xFF
                    raise UnicodeError(f"the byte 0x{byte:02X} is not valid {text.encoding}")
                yield piece
                number += piece[-1] == "\n"
                piece = text.readline(size)
    except UnicodeError as error:
        raise InputError(f"{name}, line {number}: {error}. {_NAME_ENCODING}") from None
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}. Try windows-1252 or gb18030.") from None
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or f"damaged or cut off ({error})"
        raise InputError(f"{name}: {reason}") from None


def open_bytes(path: Source) -> AbstractContextManager[BinaryIO]:
    if isinstance(path, Upload):
        return io.BytesIO(path.data)
    try:
        return nullcontext(sys.stdin.buffer) if str(path) == STANDARD_STREAM else open(path, "rb")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


@contextmanager
def _open_text(path: Source, encoding: str | None) -> Iterator[io.TextIOWrapper]:
    with open_bytes(path) as file:
        raw = _Previewed(file)
        for signature, reader in _READERS.items():
            if re.match(signature, raw.start):
                raw = _Previewed(reader(io.BufferedReader(raw)))
        marked = (name for name, marks in _BYTE_ORDER_MARKS.items() if raw.start.startswith(marks))
        encoding = next(marked, encoding)
        if not encoding and (declared := _XML_ENCODING.match(raw.start)):
            encoding = declared[1].decode()
            try:
                b"<".decode(encoding)
            except LookupError:
                raise UnicodeError(f"it declares the unknown encoding {encoding!r}") from None
        if not encoding and b"\0" in raw.start[:2]:  # unmarked UTF-16 would pass for UTF-8
            raise UnicodeError("it starts with a zero byte")
        yield io.TextIOWrapper(io.BufferedReader(raw), encoding or "utf-8", __name__)


class _Previewed(io.RawIOBase):
    """A stream whose `start` is known before it is read. In a pipe, `peek` may see one byte."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self.start = stream.readline(10)
        if self.start.startswith(b"<?xml "):
            self.start += stream.readline(200)
        self._unread = self.start

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        block, self._unread = self._unread or self._stream.read1(len(buffer)), b""
        buffer[: len(block)] = block
        return len(block)


@contextmanager
def open_output(path: str | Path) -> Iterator[TextIO]:
    """A UTF-8 text stream with LF line ends. "-" is standard output.

    A file is compressed as its suffix says, and appears only if the block succeeds. A lone
    surrogate, which UTF-8 cannot hold, is written as its escape.
    """
    if str(path) == STANDARD_STREAM:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
        yield sys.stdout
        sys.stdout.flush()
        return
    with atomic_path(path) as target, ExitStack() as stack:
        stream = stack.enter_context(open(target, "wb"))
        if writer := _WRITERS.get(Path(path).suffix.lower()):
            stream = stack.enter_context(writer(stream))
        yield stack.enter_context(io.TextIOWrapper(stream, "utf-8", "backslashreplace", "\n"))


def write_bytes(path: str | Path, content: bytes) -> None:
    with atomic_path(path) as temporary:
        temporary.write_bytes(content)


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """A temporary name to write to, which replaces `path` only if the block succeeds."""
    if Path(path).is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file to write.")
    if Path(path).exists() and not Path(path).is_file():
        yield Path(path)  # renaming would replace a device or a named pipe, not write to it
        return
    path = Path(path).resolve()  # write through a link, not over it
    with scratch_beside(path) as (new, _):
        yield new
        _copy_access(path, new)
        new.replace(path)


@contextmanager
def atomic_folder(path: str | Path) -> Iterator[Path]:
    """An empty temporary folder, which replaces all of `path` only if the block succeeds."""
    if Path(path).exists() and not Path(path).is_dir():
        raise InputError(f"{path} is a file. Give the name of a folder to write.")
    if Path.cwd().resolve().is_relative_to(Path(path).resolve()):
        raise InputError(f"{path} holds the current folder, and would be replaced. Name another.")
    path = Path(path).resolve()
    with scratch_beside(path) as (new, old):
        new.mkdir()
        yield new
        for part in [*new.rglob("*"), new]:
            _copy_access(path / part.relative_to(new), part)
        if path.exists():
            path.rename(old)
        new.rename(path)


def _copy_access(old: Path, new: Path) -> None:
    """Let those read `new` who could read `old`, and nobody else."""
    if not old.exists() or old.is_dir() != new.is_dir():
        return
    before = old.stat()
    if sys.platform != "win32":
        with suppress(OSError):  # only a member may choose the group, and only root the owner
            os.chown(new, -1, before.st_gid)
            os.chown(new, before.st_uid, -1)
    mode = stat.S_IMODE(before.st_mode)
    mode &= ~(0 if new.stat().st_gid == before.st_gid else stat.S_IRWXG)
    if mode != stat.S_IMODE(new.stat().st_mode):  # a disk without modes may refuse the call
        new.chmod(mode)


def refuse_overwriting(output: str | Path, inputs: Iterable[str | Path]) -> None:
    """Raise an InputError if `output` is one of these files, under any name."""
    is_file = str(output) != STANDARD_STREAM and os.path.isfile(output)
    if is_file and any(os.path.isfile(x) and os.path.samefile(x, output) for x in inputs):
        raise InputError(f"{output} is one of the inputs. Write to another file or folder.")
