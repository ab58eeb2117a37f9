"""Temporary names beside an output, and clearing those that a killed run left behind."""

import ctypes
import os
import re
import shutil
import socket
import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

PARTIAL, PREVIOUS = "partial", "previous"

_NAME = re.compile(rf"(?s)\.({PARTIAL}|{PREVIOUS})-([1-9][0-9]{{0,8}})(?:@([0-9a-f]{{8}}))?-(.+)")
# Windows' own numbers.
_QUERY_RIGHT, _NO_SUCH_PROCESS, _STILL_ACTIVE = 0x1000, 87, 259


def temporary_name(path: Path, kind: str) -> Path:
    """It says which process is writing, and on which machine: folders can be shared."""
    return path.with_name(f".{kind}-{os.getpid()}@{_machine()}-{path.name}")


def clear_leftovers(folder: Path) -> None:
    """Remove what dead processes of this machine were writing, and put back what they had moved."""
    names = []
    with suppress(OSError):
        names = os.listdir(folder)
    for found in filter(None, map(_NAME.fullmatch, names)):
        kind, process, machine, name = found.groups()
        if machine not in (None, _machine()) or _is_alive(int(process)):
            continue
        leftover = folder / found[0]
        with suppress(OSError):  # it is another user's, or another run has just cleared it
            if kind == PREVIOUS and not os.path.lexists(folder / name):
                leftover.rename(folder / name)
            elif leftover.is_dir() and not leftover.is_symlink():
                shutil.rmtree(leftover)
            else:
                leftover.unlink()


@cache
def _machine() -> str:
    """A container numbers its processes by itself, so it counts as a machine."""
    name = socket.gethostname()
    with suppress(OSError):
        name += os.readlink("/proc/self/ns/pid")
    return f"{zlib.crc32(os.fsencode(name)):08x}"


def _is_alive(process: int) -> bool:
    """True also where it cannot be told."""
    if sys.platform == "win32":  # where os.kill would end the process
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.OpenProcess.restype = ctypes.c_void_p
        handle = ctypes.c_void_p(kernel.OpenProcess(_QUERY_RIGHT, False, process))
        if not handle:
            return ctypes.get_last_error() != _NO_SUCH_PROCESS
        status = ctypes.c_ulong(_STILL_ACTIVE)
        kernel.GetExitCodeProcess(handle, ctypes.byref(status))
        kernel.CloseHandle(handle)
        return status.value == _STILL_ACTIVE
    try:
        os.kill(process, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True
