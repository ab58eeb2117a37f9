"""A folder of corpora, text, pipelines and their test trees. Each is made once, by `srconst`."""

import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import spacy

from spacy_srconst import cli, read_trees
from spacy_srconst.backends import bundled
from spacy_srconst.corpora.universal import TREEBANKS, prepare_treebank
from spacy_srconst.errors import SrconstError
from spacy_srconst.evaluation import COLLINS, read_parameters, score_parses
from spacy_srconst.evaluation.attachments import (
    GOLD_WORDS,
    RIGHT_ARCS,
    TEST_WORDS,
    attachment_counts,
)
from spacy_srconst.jobs.shards import RECORD
from spacy_srconst.parsers.tagger.uptraining import ends_of_all, sentence_ends
from spacy_srconst.storage.files import atomic_folder, checksum, open_output, regular_files
from spacy_srconst.training.configs import read_config
from spacy_srconst.training.work import key_of
from spacy_srconst.trees.formats.conllu import read_sentences

DEV_STEPS = {"craft": 4}  # scoring all of its dev trees would take as long as the learning


class Corpus(NamedTuple):
    name: str
    train: Path
    dev: Path
    test: Path
    params: Path | None = None  # of EVALB


class Lab:
    """A result's name has a checksum of its config and flags, but not of the code."""

    def __init__(self, folder: Path, jobs: int, labelled: Path) -> None:
        self.folder, self.jobs, self.labelled = folder, jobs, labelled

    def corpus(self, name: str, step: int = 1) -> Corpus:
        """With every `step`th training tree."""
        folder = self.folder / "corpus" / name
        if not (folder / "source.txt").exists():
            if name in TREEBANKS:
                prepare_treebank(name, folder)
            else:
                srconst("corpus", name, folder)
        suffix = "conllu" if name in TREEBANKS else "mrg"
        train, dev, test = (folder / f"{split}.{suffix}" for split in ("train", "dev", "test"))
        return Corpus(name, _thinned(train, step), dev, test)

    def text(self, name: str, corpus: Corpus, words: int, *flags: str) -> Path:
        path = self.folder / "corpus" / corpus.name / f"{name}-{words}.txt"
        if not path.exists():
            held_out = "--exclude", corpus.dev, "--exclude", corpus.test
            srconst("text", name, path, "--limit", words, *held_out, *flags)
        return path

    def has_labels(self, n_shards: int) -> bool:
        return (self.labelled / RECORD).exists() and len(regular_files(self.labelled)) >= n_shards

    def first_labels(self, n_shards: int, corpus: Corpus) -> Path:
        """The transformer's trees for the first shards of its text. A short sentence can be one of
        dev or test by chance, and is then left out."""
        path = self.folder / f"labelled-{n_shards}-for-{corpus.name}.mrg"
        if not path.exists():
            held_out = read_trees([corpus.dev, corpus.test])
            known = ends_of_all(tree.words() for tree in held_out)
            with open_output(path) as out:
                for tree in read_trees(regular_files(self.labelled)[:n_shards]):
                    if known.isdisjoint(sentence_ends(tree.words())):
                        print(tree, file=out)
        return path

    def train(self, corpus: Corpus, config: str, *flags: object) -> Path:
        flags = tuple(map(str, flags))
        named = [corpus.train.name, *(flag.removeprefix(str(self.folder)) for flag in flags)]
        output = self.folder / f"{corpus.name}-{config}-{key_of(read_config(config), named)}"
        if not output.exists():
            started, shared = _cpu_seconds(), ["--work", self.folder / "work", "--jobs", self.jobs]
            dev = _thinned(corpus.dev, DEV_STEPS.get(corpus.name, 1))
            given = corpus.train, dev, output, "--exclude", corpus.dev, "--exclude", corpus.test
            srconst("train", *given, "--config", config, *flags, *shared)
            minutes = (_cpu_seconds() - started) / 60
            print(f"{output.name} took {minutes:.1f} CPU minutes.", file=sys.stderr)
        return output

    def jackknifed(self, corpus: Corpus, config: str) -> list[object]:
        """The flags that spare each run of this config its tagger's training."""
        tagger = self.train(corpus, config, "--tagger-only")
        path = tagger.with_name(f"{tagger.name}.srconst")
        if not path.exists():
            srconst("jackknife", corpus.train, path, "--config", config)
        return ["--paths.tagger", tagger, "--paths.jackknifed", path]

    def with_tagger(self, parser: Path, other: Path) -> Path:
        """The first pipeline, with the tagger of the other in place of its own."""
        output = parser.with_name(f"{parser.name}-{key_of(other.name)}")
        if not output.exists():
            nlp = spacy.load(parser)
            taker: Any = nlp.pipeline[0][1]
            giver: Any = spacy.load(other).pipeline[0][1]
            taker.parser.tagger = getattr(giver, "parser", giver).tagger
            with atomic_folder(output) as folder:
                nlp.to_disk(folder)
        return output

    def counts(self, corpus: Corpus, models: Sequence[Path | None]) -> np.ndarray:
        """(right, gold, found) for each test sentence, summed over the models. None is bundled."""
        return np.sum([self._counts(corpus, model) for model in models], axis=0)

    def _counts(self, corpus: Corpus, model: Path | None) -> np.ndarray:
        name = model.name if model else f"bundled-{checksum([bundled.PATH])}"
        found = self.folder / "test" / corpus.test.parent.name / f"{name}{corpus.test.suffix}"
        if not found.exists():
            choice = ["--model", model] if model else []
            figures = found.with_suffix(".json")
            srconst("evaluate", corpus.test, *choice, "--trees", found, "--json", "-o", figures)
        if corpus.test.suffix == ".conllu":
            gold, test = (list(read_sentences(path)) for path in (corpus.test, found))
            return attachment_counts(gold, test)[:, [RIGHT_ARCS, GOLD_WORDS, TEST_WORDS]]
        right, parsed = ([t.to_parse() for t in read_trees(path)] for path in (corpus.test, found))
        parameters = read_parameters(corpus.params) if corpus.params else COLLINS
        scores = score_parses(right, parsed, parameters)
        return np.array([counts[:3] for counts in scores.sentences])


def _thinned(trees: Path, step: int) -> Path:
    path = trees.with_stem(f"{trees.stem}-{step}") if step > 1 else trees
    if not path.exists():
        with open_output(path) as out:
            out.writelines(f"{tree}\n" for tree in islice(read_trees(trees), 0, None, step))
    return path


def srconst(*arguments: object) -> None:
    print("srconst", *arguments, file=sys.stderr, flush=True)
    with redirect_stdout(sys.stderr):  # standard output is for the table alone
        status = cli.main(list(map(str, arguments)))
    if status:
        raise SrconstError(f"That command ended with the status {status}. Run again to go on.")


def _cpu_seconds() -> float:
    return sum(os.times()[:4])
