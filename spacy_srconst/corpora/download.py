"""Fetches a public corpus's files, and keeps only those whose checksums are right."""

import hashlib
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import quote
from urllib.request import urlopen

from tqdm import tqdm

from ..errors import InputError, SrconstError
from ..storage.files import atomic_path
from .manifests import Document

UPSTREAM = "https://raw.githubusercontent.com"
MAX_BYTES = 20_000_000  # the largest document has under a twentieth of this

_TIMEOUT = 20  # seconds
_PAUSES = (1.0, 5.0)  # seconds before each further try
_THREADS = 4


class UnavailableError(SrconstError):
    """The corpus cannot be had at all, as opposed to being there but wrong."""


def checksum(content: bytes) -> str:
    # Git may change line ends on checkout, and the trees are the same either way.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:32]


def is_intact(path: Path, document: Document) -> bool:
    if not path.is_file() or path.stat().st_size > MAX_BYTES:
        return False
    return checksum(path.read_bytes()) == document.checksum


def download(documents: Sequence[Document], folder: Path, host: str) -> None:
    """Fetch into `folder` from `host`, which lays its files out as UPSTREAM does."""
    if not host.startswith(("http://", "https://")):
        raise InputError(f"the mirror {host!r} must start with http:// or https://")

    def fetch(document: Document, pauses: Sequence[float] = _PAUSES) -> None:
        content = _find(document, host.rstrip("/"), pauses)
        with atomic_path(folder / document.name) as temporary:
            temporary.write_bytes(content)

    # Without a network, the first failure should be the only wait.
    fetch(documents[0], pauses=())
    pool = ThreadPoolExecutor(_THREADS)
    try:
        done = pool.map(fetch, documents[1:])
        label, total = f"downloading {folder.name}", len(documents)
        for _ in tqdm(done, label, total, unit=" files", initial=1, disable=None):
            pass
    except UnavailableError as error:
        raise SrconstError(f"{error}. Run this again to resume the download.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _find(document: Document, host: str, pauses: Sequence[float]) -> bytes:
    urls = [f"{host}/{quote(address)}" for address in document.addresses]
    wrong = None
    for url in urls:
        content = get(url, pauses)
        if content is None:
            continue
        if checksum(content) == document.checksum:
            return content
        wrong = wrong or f"{url}: the checksum is {checksum(content)}, not {document.checksum}"
    if wrong:
        raise InputError(f"{wrong}. The file was not kept. Try again, or from another mirror.")
    raise UnavailableError(f"{urls[0]}: not found")


def get(url: str, pauses: Sequence[float]) -> bytes | None:
    """The content, or None where the server has no such file."""
    for pause in (0.0, *pauses):
        time.sleep(pause)
        try:
            with urlopen(url, timeout=_TIMEOUT) as response:
                content = response.read(MAX_BYTES)
                if response.length and len(content) < MAX_BYTES:
                    raise IncompleteRead(content, response.length)
                return content
        except HTTPError as error:
            error.close()
            if error.code == 404:
                return None
            reason = str(error)
        except (OSError, HTTPException, ValueError) as error:
            reason = str(getattr(error, "reason", error))
    raise UnavailableError(f"{url}: {reason}")
