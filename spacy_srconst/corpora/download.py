"""Fetches a public corpus's files, and keeps only those whose checksums are right."""

import hashlib
import io
import logging
import lzma
import tarfile
import zlib
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

import requests
from requests.adapters import HTTPAdapter, Retry
from requests.exceptions import InvalidSchema, InvalidURL, MissingSchema

from ..errors import InputError, SrconstError
from ..progress import progress_bar
from ..storage.files import write_bytes
from .manifests import Document, Upstream

logger = logging.getLogger(__name__)

UPSTREAM = "https://raw.githubusercontent.com"
ARCHIVES = "https://api.github.com/repos"
MAX_BYTES = 20_000_000  # the largest document has 14 MB
MAX_PACKED = 300_000_000  # the largest archive has about a quarter of this
MAX_UNPACKED = 1_000_000_000
MAX_MEMBERS = 100_000
MAX_WAIT = 300  # seconds that a host may ask for


class UnavailableError(SrconstError):
    """The corpus cannot be had at all, as opposed to being there but wrong."""


class _Retry(Retry):
    RETRY_AFTER_STATUS_CODES = frozenset({403, 429, 503})  # GitHub's rate limit may give a 403

    def sleep(self, response: Any = None) -> None:
        wait = (response and self.get_retry_after(response)) or self.get_backoff_time()
        if wait > MAX_WAIT:
            raise UnavailableError(f"The host asks for a wait of {wait:,.0f} s")
        logger.info(f"{self.history[-1].url} was not served. Trying again in {wait:.0f} s.")
        super().sleep(response)


def get(url: str, max_bytes: int = MAX_BYTES) -> bytes | None:
    """The content, or None where the host has no such file."""
    # Without a network there should be no long wait, so a connection is tried only twice.
    passing = (408, 429, 500, 502, 503, 504)
    retry = _Retry(4, connect=1, backoff_factor=5, status_forcelist=passing, raise_on_status=False)
    try:
        with requests.Session() as session, progress_bar("", 0, "bytes", delay=2) as bar:
            session.mount("http://", HTTPAdapter(max_retries=retry))
            session.mount("https://", HTTPAdapter(max_retries=retry))
            with session.get(url, stream=True, timeout=20) as response:
                if response.status_code in (404, 410):
                    return None
                response.raise_for_status()
                content = io.BytesIO()
                for block in response.iter_content(1 << 16):
                    bar.update(content.write(block))
                    if content.tell() > max_bytes:
                        raise UnavailableError(f"{url}: larger than {max_bytes:,} bytes")
                return content.getvalue()
    except (InvalidSchema, InvalidURL, MissingSchema):
        raise InputError(
            f"{url}: a mirror must start with http:// or https:// and a host"
        ) from None
    except requests.RequestException as error:
        raise UnavailableError(f"{url}: {error}") from None


def checksum(content: bytes) -> str:
    # Git may change line ends on checkout, and the trees are the same either way.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:32]


def is_intact(path: Path, document: Document) -> bool:
    if not path.is_file() or path.stat().st_size > MAX_BYTES:
        return False
    return checksum(path.read_bytes()) == document.checksum


def download(documents: Sequence[Document], folder: Path, host: str, upstream: Upstream) -> None:
    """Fetch into `folder` from `host`, which lays its files out as UPSTREAM does."""
    host = host.rstrip("/")
    # Few files come one by one: any 8, or 50 that are a small part of the archive.
    if upstream.archive and len(documents) > max(8, min(50, len(upstream.documents) // 4)):
        try:
            _unpack(
                f"{ARCHIVES if host == UPSTREAM else host}/{upstream.archive}", upstream, folder
            )
        except UnavailableError as error:
            logger.info(f"Asking for single files, since the archive cannot be had: {error}")
    advice = "Set SRCONST_MIRROR to another host, or give a copy of your own as --source."
    missing = [d for d in documents if not is_intact(folder / d.name, d)]
    for document in progress_bar(folder.name, len(missing), "files", 2, missing):
        url = f"{host}/{quote(document.address)}"
        try:
            content = get(url)
        except UnavailableError as error:
            raise UnavailableError(f"{error}. Run this again later to resume.") from None
        if content is None:
            raise UnavailableError(f"{url}: not found. {upstream.facts.get('advice', advice)}")
        if checksum(content) != document.checksum:
            raise InputError(
                f"{url}: the checksum is {checksum(content)}, not {document.checksum}. The file was"
                " not kept. Try again, or from another mirror."
            )
        write_bytes(folder / document.name, content)


def _unpack(url: str, upstream: Upstream, folder: Path) -> None:
    """Keep the documents that precede any damage."""
    with suppress(zlib.error, tarfile.TarError):
        unpacked = zlib.decompressobj(31).decompress(get(url, MAX_PACKED) or b"", MAX_UNPACKED)
        _keep(unpacked, upstream.documents, folder)


def unpack_file(archive: Path, documents: Sequence[Document], folder: Path) -> None:
    """See that `folder` holds the documents, which are in a .tar.xz file."""

    def missing() -> list[Document]:
        return [d for d in documents if not is_intact(folder / d.name, d)]

    if not missing():
        return
    with suppress(lzma.LZMAError, EOFError, tarfile.TarError), lzma.open(archive) as file:
        _keep(file.read(MAX_UNPACKED), documents, folder)
    for document in missing():
        raise InputError(
            f"{archive} is damaged or of another release: it lacks {document.name} with the "
            f"checksum {document.checksum}. Remove it, and the corpus will be downloaded."
        )


def _keep(unpacked: bytes, documents: Sequence[Document], folder: Path) -> None:
    """Documents are known by their checksums, so an archive's own bytes may change, and its names
    are never used as paths. It comes unpacked, since tarfile would read a header of any size."""
    wanted = defaultdict(list)
    for document in documents:
        if not is_intact(folder / document.name, document):
            wanted[document.checksum].append(document)
    with tarfile.open(fileobj=io.BytesIO(unpacked), mode="r:") as archive:
        for member in islice(archive, MAX_MEMBERS):
            if member.isreg() and member.size <= MAX_BYTES:
                content = unpacked[member.offset_data : member.offset_data + member.size]
                for document in wanted.pop(checksum(content), []):
                    write_bytes(folder / document.name, content)
