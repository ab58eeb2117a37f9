"""One address to one file: waits when the host asks, tries again, and resumes."""

import re
import sys
from collections.abc import Sequence
from datetime import datetime, timezone
from email.utils import parsedate_to_datetime
from http.client import HTTPException, HTTPResponse, IncompleteRead
from pathlib import Path
from time import sleep
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from tqdm import tqdm

from ..errors import SrconstError

PAUSES = (1.0, 4.0, 15.0, 60.0)  # seconds before each further try
MAX_WAIT = 300  # seconds that a host may ask for

_TIMEOUT = 20  # seconds
_BLOCK = 1 << 16
_PASSING = frozenset({408, 416, 425, 429, 500, 502, 503, 504})


class UnavailableError(SrconstError):
    """The corpus cannot be had at all, as opposed to being there but wrong."""


class BusyError(UnavailableError):
    """The host has asked to be left alone for now."""


def transfer(url: str, path: Path, max_bytes: int, pauses: Sequence[float] | None = None) -> bool:
    """Write the content to `path`, and say whether the host has such a file.

    What has arrived stays in `path` after a failure, and the next call carries on from there.
    """
    pauses = PAUSES if pauses is None else pauses
    failures, furthest = 0, _size(path)
    while True:
        wait, tries = None, len(pauses)
        try:
            _request(url, path, max_bytes)
            _version_file(path).unlink(missing_ok=True)
            return True
        except HTTPError as error:
            error.close()
            if error.code in (404, 410):
                return False
            if error.code == 416:  # nothing lies beyond what we have
                discard(path)
            reason, wait = str(error), _retry_after(error.headers.get("Retry-After", ""))
            if wait is None and error.code not in _PASSING:
                tries = 0
        except URLError as error:
            # No connection was made. Without a network, there should be no long wait.
            reason, tries = str(error.reason), min(tries, 1)
        except (OSError, HTTPException, UnicodeError) as error:
            if getattr(error, "filename", None):  # our disk, not the network
                raise
            reason = "the download broke off" if isinstance(error, IncompleteRead) else str(error)
        if _size(path) > furthest:
            failures, furthest = 0, _size(path)
        if wait is not None and (wait > MAX_WAIT or failures >= tries):
            raise BusyError(f"{url}: {reason}, and the host asks for a wait of {wait:,.0f} s")
        if failures >= tries:
            raise UnavailableError(f"{url}: {reason}")
        pause = max(pauses[failures], wait or 0)
        tqdm.write(f"{url}: {reason}. Trying again in {pause:.0f} s.", sys.stderr)
        sleep(pause)
        failures += 1


def discard(path: Path) -> None:
    path.unlink(missing_ok=True)
    _version_file(path).unlink(missing_ok=True)


def _request(url: str, path: Path, max_bytes: int) -> None:
    # An archive's bytes may differ between requests, so only the same version is continued.
    stamp = _version_file(path)
    version = stamp.read_text("latin-1") if stamp.is_file() else ""
    start = _size(path) if version else 0
    headers = {"Range": f"bytes={start}-", "If-Range": version} if start else {}
    with urlopen(Request(url, headers=headers), timeout=_TIMEOUT) as response:
        if response.status != 206:
            start = 0
        elif not response.headers.get("Content-Range", "").startswith(f"bytes {start}-"):
            discard(path)
            raise HTTPException("the host sent another part of the file than was asked for")
        path.parent.mkdir(parents=True, exist_ok=True)
        size, total = start, response.length and start + response.length
        bar = tqdm(
            total=total,
            initial=start,
            unit="B",
            unit_scale=True,
            delay=2,
            leave=False,
            disable=None,
        )
        with bar, path.open("ab" if start else "wb") as file:
            stamp.write_text(version if start else _version(response), "latin-1")
            while max(size, total or 0) <= max_bytes and (block := response.read1(_BLOCK)):
                size += file.write(block)
                bar.update(len(block))
        if max(size, total or 0) > max_bytes:
            discard(path)
            raise UnavailableError(f"{url}: larger than {max_bytes:,} bytes")
        if total and size < total:
            raise IncompleteRead(b"", total - size)


def _version(response: HTTPResponse) -> str:
    """What If-Range accepts, which a weak ETag is not."""
    tag = response.headers.get("ETag", "")
    version = tag if tag.startswith('"') else response.headers.get("Last-Modified", "")
    return version if version.isprintable() else ""


def _retry_after(value: str) -> float | None:
    """Seconds to wait. The header is a number of them, or a date."""
    if re.fullmatch(r"\d+(\.\d+)?", value.strip()):
        return float(value)
    try:
        date = parsedate_to_datetime(value)
    except (ValueError, OverflowError):
        return None
    date = date.replace(tzinfo=date.tzinfo or timezone.utc)
    return max(0.0, (date - datetime.now(timezone.utc)).total_seconds())


def _version_file(path: Path) -> Path:
    return path.with_name(f"{path.name}.version")


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0
