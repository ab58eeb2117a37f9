"""The user's own Penn treebanks, split as in Zhu et al. (2013), section 5."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..storage.files import list_files, read_lines


class Layout(NamedTuple):
    example: str
    pattern: re.Pattern[str]  # captures the file's number
    per_part: int  # file numbers in one section or article
    parts: dict[str, Sequence[int]]
    description: str


_COMPRESSED = r"(?:\.gz|\.xz|\.bz2)?"
LAYOUTS = {
    "wsj": Layout(
        "wsj_0201.mrg",
        re.compile(rf"wsj_(\d{{4}})\.mrg{_COMPRESSED}", re.IGNORECASE),
        100,
        {"train": range(2, 22), "dev": [24], "test": [23]},
        "sections 02-21 for train, 24 for dev and 23 for test",
    ),
    "ctb": Layout(
        "chtb_001.fid",
        re.compile(rf"chtb_(\d{{3,4}})\.(?:fid|mrg|nw|mz)(?:\.utf8)?{_COMPRESSED}", re.IGNORECASE),
        1,
        {
            "train": [*range(1, 271), *range(440, 1152)],
            "dev": range(301, 326),
            "test": range(271, 301),
        },
        "articles 001-270 and 440-1151 for train, 301-325 for dev and 271-300 for test",
    ),
}


def split_files(name: str, folder: Path) -> dict[str, list[Path]]:
    """Each split's files, found by their names at any depth."""
    layout = LAYOUTS[name]
    numbered: dict[int, Path] = {}
    for path in list_files(folder):
        if match := layout.pattern.fullmatch(path.name):
            other = numbered.setdefault(int(match[1]), path)
            if other != path:
                raise InputError(
                    f"{other} and {path} are the same document. "
                    "Point --source at the folder that holds one bracketed copy."
                )
    splits = {}
    for split, parts in layout.parts.items():
        splits[split] = [numbered[n] for n in sorted(numbered) if n // layout.per_part in parts]
        if not splits[split]:
            raise InputError(
                f"{folder} has no {split} files of {name}. It must hold files named like "
                f"{layout.example}, of {layout.description}."
            )
    return splits


def chinese_encoding(path: Path) -> str | None:
    """The Chinese Treebank comes in UTF-8 or in a GB encoding, and marks neither."""
    try:
        for _ in read_lines(path):
            pass
    except InputError:
        return "gb18030"
    return None
