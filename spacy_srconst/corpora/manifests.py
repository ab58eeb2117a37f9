"""Which documents make up a public corpus: their splits, checksums and places upstream."""

from importlib.resources import files
from typing import NamedTuple

SPLITS = ("train", "dev", "test")

_VERSION = "version 1"


class Document(NamedTuple):
    name: str  # the file's name in a local copy
    split: str
    checksum: str  # the first 128 bits of its SHA-256, in hexadecimal
    addresses: tuple[str, ...]  # places to try, in order


def read_manifest(corpus: str) -> list[Document]:
    """The documents sorted by name, which is the order of their trees.

    A manifest's lines are `NAME SPLIT CHECKSUM`. A line `from ADDRESS...` says where the
    documents after it lie, with `{}` for the name without its suffix. The addresses
    start from the release that the line `under PATH` names.
    """
    text = (files(__package__) / f"{corpus}.manifest").read_text(encoding="utf-8")
    version, under, *lines = (line for line in text.splitlines() if line and line[0] != "#")
    assert version == _VERSION
    documents = []
    for name, *rest in map(str.split, lines):
        if name == "from":
            patterns = [f"{under.split()[1]}/{pattern}" for pattern in rest]
        else:
            addresses = tuple(pattern.format(name.rpartition(".")[0]) for pattern in patterns)
            documents.append(Document(name, rest[0], rest[1], addresses))
    return sorted(documents)
