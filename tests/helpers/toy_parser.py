"""A parser of no merit, whose trees are easy to predict, and which fails or dies on demand."""

import os
import signal
from dataclasses import dataclass
from pathlib import Path

from spacy_srconst.trees import Parse


@dataclass(frozen=True)
class ToyParser:
    """Each line is a sentence headed by its last word.

    The word FAIL raises, and DIE kills the process. ONCE kills it only if `flag` does not exist,
    and makes it.
    """

    flag: Path | None = None
    finds_heads: bool = True

    def __call__(self, lines):
        for words in filter(None, map(str.split, lines)):
            if "FAIL" in words:
                raise RuntimeError("no parse")
            if "DIE" in words or ("ONCE" in words and self.flag and not self.flag.exists()):
                if self.flag:
                    self.flag.touch()
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
            head = len(words) - 1 if self.finds_heads else -1
            yield words, Parse(["NN"] * len(words), ["NP"], [0, len(words), head])


def contents(folder):
    """Each shard's bytes by its name."""
    return {path.name: path.read_bytes() for path in Path(folder).glob("[!.]*")}
