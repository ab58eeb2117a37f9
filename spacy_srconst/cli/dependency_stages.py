"""The stages of `srconst train --text` where they differ for a dependency parser."""

from pathlib import Path

from ..files import list_files, open_output
from ..pipeline.corpus import read_gold_arcs
from ..trees.conllu import format_sentence
from .stages import Stages


class DependencyStages(Stages):
    def _train_trees(self) -> Path:
        if not any(file.suffix == ".spacy" for file in list_files(self.train)):
            return self.train
        with open_output(self.work / "train.conllu") as out:
            out.writelines(map(format_sentence, read_gold_arcs(self.train)))
        return self.work / "train.conllu"
