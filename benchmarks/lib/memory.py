"""How much memory a process holds, in bytes."""

import re
import sys
from pathlib import Path
from typing import Any

MEGABYTE = 1e6


def peak_of(usage: Any) -> int:
    """From `resource.getrusage` or `os.wait4`, on Linux or macOS."""
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def resident(process: int | str = "self") -> int:
    """This and all that follow need Linux."""
    return _read(process, "status", "VmRSS")


def peak(process: int | str = "self") -> int:
    """Unlike `peak_of`, it does not start from the peak of the process's parent."""
    return _read(process, "status", "VmHWM")


def private_and_shared(process: int | str = "self") -> tuple[int, int]:
    """The resident pages that only this process maps, and those that others map too."""
    private, shared = (
        _read(process, "smaps_rollup", f"{kind}_(?:Clean|Dirty)") for kind in ("Private", "Shared")
    )
    return private, shared


def _read(process: int | str, file: str, fields: str) -> int:
    text = Path(f"/proc/{process}/{file}").read_text()
    if not (sizes := re.findall(rf"^{fields}:\s*(\d+) kB", text, re.MULTILINE)):
        raise ProcessLookupError(f"process {process} ended before its memory was read")
    return 1024 * sum(map(int, sizes))
