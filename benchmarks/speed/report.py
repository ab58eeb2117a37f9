"""The folder of results: SECTION.json with the raw numbers, report.md and the plots.

The rest is made from the JSON files alone, so sections can be measured in separate runs.
"""

import json
import os
import platform
import sys
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from benchmarks.speed.sections import docs, floor, lengths, sharing, speed, startup, threads
from spacy_srconst.errors import InputError
from spacy_srconst.storage.files import open_output, read_lines

VERSION = 1
SECTIONS = {
    "speed": speed,
    "docs": docs,
    "lengths": lengths,
    "threads": threads,
    "startup": startup,
    "sharing": sharing,
    "floor": floor,
}
_PLOTTED = ("speed", "docs")


def machine() -> str:
    system = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores"
    return f"{system}, Python {platform.python_version()}, spaCy {version('spacy')}"


def save(folder: Path, section: str, rows: list[dict], command: str) -> None:
    record = {"version": VERSION, "command": command, "machine": machine(), "rows": rows}
    with open_output(folder / f"{section}.json") as out:
        print(json.dumps(record, indent=1, ensure_ascii=False), file=out)


def _load(path: Path) -> dict:
    try:
        record = json.loads("\n".join(read_lines(path)))
    except json.JSONDecodeError:
        record = None
    if not isinstance(record, dict) or record.get("version") != VERSION:
        raise InputError(f"{path} is not a result of version {VERSION}. Measure it again.")
    return record


def write(folder: Path) -> None:
    paths = {name: folder / f"{name}.json" for name in SECTIONS}
    records = {name: _load(path) for name, path in paths.items() if path.exists()}
    parts, origin = ["# Benchmarks"], None
    for name, record in records.items():
        parts.append(f"## {SECTIONS[name].TITLE}")
        if origin != (record["machine"], record["command"]):
            origin = record["machine"], record["command"]
            parts.append(f"From here on, measured on {origin[0]}:\n\n    {origin[1]}")
        parts.append(SECTIONS[name].table(record["rows"]))
        if name in _PLOTTED and find_spec("matplotlib"):
            from benchmarks.speed import plot

            plot.write(record["rows"], folder / f"{name}.svg")
            parts.append(f"![F1 against speed]({name}.svg)")
        elif name in _PLOTTED:
            print("No plot: `pip install matplotlib`.", file=sys.stderr)
    with open_output(folder / "report.md") as out:
        print(*parts, sep="\n\n", file=out)
