"""Keeps a command from replacing a file that was meant as its last input."""

import filecmp
import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from ..storage.files import STANDARD_STREAM


def add_force_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace OUT if it exists")


@contextmanager
def protected(output: str | Path, force: bool) -> Iterator[str]:
    """The name to write to in place of `output`.

    Without `force`, a file that holds anything is never touched. The block writes elsewhere, and
    unless that gives the same bytes, as a repeated command does, it ends in an InputError.
    """
    path = Path(output)
    if force or str(output) == STANDARD_STREAM or not path.is_file() or not path.stat().st_size:
        yield str(output)
        return
    # Beside the file, because the system's temporary folder is often held in memory.
    with tempfile.TemporaryDirectory(prefix=".compared-", dir=path.parent) as folder:
        written = Path(folder, path.name)  # the name chooses the compression
        yield str(written)
        if not filecmp.cmp(written, path, shallow=False):
            raise InputError(
                f"{output} exists, and was left as it is. The last name is the file to write: "
                "add a new one, or give --force to replace this one."
            )
