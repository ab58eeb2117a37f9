"""spaCy's small CNN tagger with its dependency parser, as a yardstick. Needs threadpoolctl."""

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import spacy
from spacy.tokens import Doc
from threadpoolctl import threadpool_limits

from benchmarks.lib.timing import Runner, timed
from spacy_srconst.storage.files import open_output, read_lines

_COMMANDS = (
    "init config config.cfg --lang en --pipeline tagger,parser --optimize efficiency --force",
    "convert train.conllu .",
    "convert dev.conllu .",
    # Under another name, because model-best exists long before the training ends.
    "train config.cfg --paths.train train.spacy --paths.dev dev.spacy --output partial",
)
BATCH = 64  # stays in the CPU's cache, and so is faster than spaCy's default of 1,000


def trained_model(folder: Path) -> Path:
    return folder / "out" / "model-best"


def prepare(folder: Path, train: Path, dev: Path, max_steps: int = 5000) -> Path:
    """Train on CoNLL-U files, which may be compressed, unless the folder has a model already.

    All is as spaCy's defaults have it but `max_steps`, which there is 20,000. Returns the model's
    folder.
    """
    if not trained_model(folder).exists():
        for name, source in ("train.conllu", train), ("dev.conllu", dev):
            with open_output(folder / name) as out:
                out.writelines(f"{line}\n" for line in read_lines(source))
        commands = [command.split() for command in _COMMANDS]
        commands[-1] += ["--training.max_steps", str(max_steps)]
        for command in commands:
            command = [sys.executable, "-m", "spacy", *command]
            subprocess.run(command, cwd=folder, check=True, stdout=sys.stderr)
        (folder / "partial").rename(folder / "out")
    return trained_model(folder)


class SpacySmall:
    """Tags and parses given words, each list of them as one sentence.

    Making one keeps BLAS to one thread for the rest of the process.
    """

    def __init__(self, model: Path | str) -> None:
        # A package such as en_core_web_sm has further components, which would only slow it.
        self.nlp = spacy.load(model, enable=["tok2vec", "tagger", "parser"])
        threadpool_limits(1)

    def parse(self, sentences: Sequence[Sequence[str]]) -> list[Doc]:
        docs = (
            Doc(self.nlp.vocab, words=list(words), sent_starts=[1] + [-1] * (len(words) - 1))
            for words in sentences
        )
        return list(self.nlp.pipe(docs, batch_size=BATCH))


def runner(model: Path) -> Runner:
    """It makes no phrases, so it gives no results to score."""
    parse = SpacySmall(model).parse
    return lambda sentences: (timed(parse, [sentence.words for sentence in sentences])[0], [])
