"""The other parsers, each trained unless its folder has it already."""

import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from benchmarks.lib.lineup import TimedParser
from benchmarks.peers import corenlp
from spacy_srconst import read_trees
from spacy_srconst.storage.files import open_output
from spacy_srconst.trees.formats.conllu import parse_to_conllu
from spacy_srconst.trees.heads import guess_head_rules

NAMES = ("greedy", "beam", "spacy")
# Only the yardstick's speed is used, and that is set by its size, not by how well it is trained.
YARDSTICK_STEPS = 1000


def prepare(
    names: Sequence[str], corpus: Path, corenlp_folder: Path, spacy_folder: Path
) -> list[TimedParser]:
    parsers = []
    for beam in (name == "beam" for name in ("greedy", "beam") if name in names):
        corenlp.prepare(corenlp_folder, corpus / "train.mrg", corpus / "dev.mrg", beam)
        variant = f"beam {corenlp.BEAM_WIDTH}" if beam else "greedy"
        load = partial(corenlp.CoreNlp, corenlp_folder, beam)
        parsers.append(TimedParser("CoreNLP", variant, load, is_java=True))
    if "spacy" in names:
        if find_spec("threadpoolctl"):
            parsers.append(_yardstick(corpus, spacy_folder))
        else:
            print("Leaving out spaCy's parser: `pip install threadpoolctl`.", file=sys.stderr)
    return parsers


def _yardstick(corpus: Path, folder: Path) -> TimedParser:
    from benchmarks.peers import spacy_small

    model = spacy_small.trained_model(folder)
    if not model.exists():
        spacy_small.prepare(folder, *dependency_files(corpus, folder), YARDSTICK_STEPS)
    return TimedParser(
        "spaCy's small tagger and dependency parser", "", partial(spacy_small.runner, model)
    )


def dependency_files(corpus: Path, folder: Path) -> list[Path]:
    """Training and dev files: English EWT if it is at hand, or else made from the treebank."""
    if data := os.environ.get("SRCONST_DATA"):
        files = [Path(data, "ud", f"en_ewt.{split}.conllu.xz") for split in ("train", "dev")]
        if all(file.is_file() for file in files):
            print(f"Training spaCy's parser on {files[0]}.", file=sys.stderr)
            return files
    print(
        f"SRCONST_DATA has no ud/en_ewt, so spaCy's parser is trained on the heads of {corpus}. "
        "These have no labels, which leaves it fewer actions to score than it usually has.",
        file=sys.stderr,
    )
    trees = {split: list(read_trees(corpus / f"{split}.mrg")) for split in ("train", "dev")}
    rules = guess_head_rules(trees["train"])
    files = [folder / f"heads.{split}.conllu" for split in trees]
    for file, part in zip(files, trees.values(), strict=True):
        with open_output(file) as out:
            out.writelines(parse_to_conllu(t.words(), rules.mark(t).to_parse()) for t in part)
    return files
