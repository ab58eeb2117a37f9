"""masc by genre. It needs the makers' documents in SRCONST_DATA, and beside them `splits.tsv`,
whose lines are a document's name, its genre and its split."""

from collections.abc import Sequence
from pathlib import Path

from spacy_srconst import Tree
from spacy_srconst.corpora.manifests import read_manifest
from spacy_srconst.corpora.masc import LDC_DOCUMENTS, read_masc
from spacy_srconst.corpora.mending import MENDS, Mend, mend
from spacy_srconst.errors import InputError
from spacy_srconst.storage.files import read_lines

HELD_OUT = {"email", "journal", "travel-guides"}  # the genres that short runs do not learn from


def read_genres(folder: Path, split: str, ldc: bool = True) -> list[tuple[str, Tree]]:
    """Each tree of the split with its genre, in the treebank's order."""
    path = folder / "splits.tsv"
    genres = {line[0]: line[1] for line in map(str.split, read_lines(path)) if len(line) > 1}
    trees = []
    for document in read_manifest("masc"):
        name = Path(document.name).stem
        if document.split == split and (ldc or name not in LDC_DOCUMENTS):
            if name not in genres:
                raise InputError(f"{path} gives no genre for {name}. Add a line for it.")
            trees += [(genres[name], tree) for tree in read_masc(folder / document.name)]
    return trees


def hold_genres_out(folder: Path, mends: Sequence[Mend] = MENDS) -> tuple[list[Tree], list[Tree]]:
    """The training trees of `masc-mended`: those of the other genres, and those of HELD_OUT."""
    parts: tuple[list[Tree], list[Tree]] = [], []
    for genre, tree in read_genres(folder, "train", ldc=False):
        parts[genre in HELD_OUT].append(mend(tree, mends))
    return parts
