"""The contents of the files in a downloaded .tar.gz. Their names are never used as paths."""

import gzip
import zlib
from collections.abc import Iterator
from pathlib import Path
from tarfile import BLOCKSIZE, REGULAR_TYPES, HeaderError, TarInfo

MAX_PACKED = 300_000_000  # bytes; the largest archive has about a quarter of this
MAX_UNPACKED = 1_000_000_000
MAX_MEMBERS = 100_000


def read_members(path: Path, max_bytes: int) -> Iterator[bytes]:
    """Each regular file of at most `max_bytes`, up to the end, the first damage, or a limit."""
    # Not TarFile, which reads an extended header of any size into memory.
    try:
        with gzip.open(path) as stream:
            for _ in range(MAX_MEMBERS):
                member = TarInfo.frombuf(stream.read(BLOCKSIZE), "utf-8", "replace")
                end = stream.tell() + member.size + -member.size % BLOCKSIZE
                if member.size < 0 or end > MAX_UNPACKED:
                    return
                if member.type in REGULAR_TYPES and member.size <= max_bytes:
                    yield stream.read(member.size)
                stream.seek(end)
    except (HeaderError, EOFError, gzip.BadGzipFile, zlib.error):  # the end is a HeaderError too
        return
