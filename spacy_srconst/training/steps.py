"""Which models a config needs, and the order in which they are trained."""

import json
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from thinc.api import Config

from ..errors import InputError
from ..inference.corpus_parser import open_parser
from ..storage.files import checksum, list_files
from . import configs
from .loop import train_pipeline
from .options import TrainingOptions
from .text_steps import LISTS, TextSteps
from .work import is_needed, key_of, say

_FROM_TEXT = ("clusters", *LISTS, "parsed")  # the [paths] that --text fills in


class Steps:
    """`source` is the config's file. `train` and `dev` can be read without knowing an encoding."""

    def __init__(
        self, config: Config, source: Path, train: Path, dev: Path, options: TrainingOptions
    ) -> None:
        self.config, self.source, self.options = config, source, options
        self.train, self.dev, self.work = train, dev, options.work_folder
        unset = [name for name in _FROM_TEXT if config["paths"].get(name, "") is None]
        self.wanted = [name for name in unset if _uses(config, name)]
        # What --teacher fills in: the parser's lessons if the config asks, or else the tagger's.
        wants_trees = config["paths"].get("taught_trees", "") is None
        self.taught = "taught_trees" if wants_trees and _uses(config, "taught_trees") else "taught"

    def run(self) -> None:
        if self.options.text:
            self._learn_from_text()
        elif needed := [name for name in self.wanted if name != "parsed"]:
            raise InputError(f"{self.source.name} needs --text FILES, or --paths.{needed[0]}.")
        self._train(self.config, self.options.output)
        if self.options.text:
            say(f"{self.work} holds what was made from the text. It can be deleted.")

    def _learn_from_text(self) -> None:
        options = self.options
        self._check_text_options()
        text, skip = TextSteps(options), 0
        if options.tag_teacher:
            # The parser must meet its teacher's sentences as new ones, so each gets its own text.
            skip = options.tag_teacher_words
            configs.set_path(self.config, "taught", text.parse(options.tag_teacher, skip))
        if options.teacher:
            taught = self._teach(
                text, options.teacher, options.teacher_words or options.max_words, skip
            )
            configs.set_path(self.config, self.taught, taught)
        if not self.wanted:
            return
        parser = options.parser or self._first_parser()
        made = {}
        if "clusters" in self.wanted:
            made["clusters"] = text.clusters(parser)
        if self.wanted != ["clusters"]:
            made["parsed"] = text.parse(parser, options.max_words, margin=options.text_margin)
        if lists := [name for name in LISTS if name in self.wanted]:
            taught_trees = filter(None, [self.config.interpolate()["paths"].get("taught_trees")])
            treebanks = [self.train, self.dev, *options.exclude, *taught_trees]
            made.update(text.lists(made["parsed"], lists, treebanks))
        for name in self.wanted:
            configs.set_path(self.config, name, made[name])
        say("Training on the treebank and what the text taught.")

    def _teach(self, text: TextSteps, teacher: str | Path, max_words: int, skip: int) -> Path:
        return text.parse(teacher, max_words, skip)

    def _check_text_options(self) -> None:
        options, paths = self.options, self.config["paths"]
        if not self.wanted and not options.teacher:
            raise InputError(
                f"{self.source.name} has no use for --text. Give --config semisupervised or latent,"
                " or a --teacher to uptrain the tagger."
            )
        if options.teacher and paths.get(self.taught, "") is not None:
            raise InputError("--teacher needs a config whose [paths] has `taught = null`.")
        if options.tag_teacher and (self.taught == "taught" or paths.get("taught", "") is not None):
            raise InputError(
                "--tag-teacher is for --config uptrained, whose --teacher teaches the parser."
                " Here, give --teacher to uptrain the tagger."
            )
        if options.parser and open_parser(options.parser).tags_only:
            raise InputError(
                f"{options.parser} has no constituency component. It can be --teacher."
            )
        if options.teacher and self.taught == "taught_trees":
            self._check_teacher_of_trees()

    def _check_teacher_of_trees(self) -> None:
        if open_parser(self.options.teacher).tags_only:
            raise InputError(
                f"{self.source.name} needs a --teacher that parses, but {self.options.teacher} only"
                " tags. Give --config semisupervised."
            )
        if set(self.wanted) & set(LISTS) and not self.options.teacher_words:
            raise InputError(
                f"{self.source.name} counts dependencies in the text that the teacher does not"
                " parse. Give --teacher-words, such as 2M of 15M."
            )

    def _first_parser(self) -> Path:
        """The config's own parser, less a teacher's trees and the features that need the text."""
        config = self.config.copy()
        if "taught_trees" in config["paths"]:
            config["paths"]["taught_trees"] = None
        if configs.component(config, "sr_tagger") is None:
            # A ready-made tagger may look at the clusters, which this parser goes without.
            config["paths"].update(
                {n: None for n in ("tagger", "jackknifed") if n in config["paths"]}
            )
        for features in _feature_blocks(config):
            for name in [n for n in features if any(_uses(features[n], p) for p in self.wanted)]:
                del features[name]
        folder = self.work / f"first-{self._training_key(config)}"
        if is_needed(folder, "Training a first pipeline on the treebank"):
            self._train(config, folder)
        return folder

    def _resumable(self, config: Config) -> dict[str, Path]:
        """The [paths] of what only a stopped run needs."""
        resumable = {}
        if config["paths"].get("checkpoint", "") is None:
            resumable["checkpoint"] = self.work / f"checkpoint-{self._training_key(config)}.srconst"
        if config["paths"].get("cache", "") is None:
            resumable["cache"] = self.work / "vectors.sqlite"
        return resumable

    def _train(self, config: Config, output: Path) -> None:
        resumable, config = self._resumable(config), config.copy()
        for name, path in resumable.items():
            if path.exists():
                say(f"Resuming from {path}.")
            configs.set_path(config, name, path)
        train_pipeline(config, output, self.source, forget=resumable)
        for path in resumable.values():
            if path.is_dir():
                shutil.rmtree(path)
            path.unlink(missing_ok=True)
            with suppress(OSError):  # it stays if it holds anything
                self.work.rmdir()

    def _training_key(self, config: Config) -> str:
        """Files count by their content, since they may move or be temporary."""
        with configs.config_errors(self.source):
            paths = {**config.interpolate()["paths"], "code": self.options.code}
        for name, path in paths.items():
            if isinstance(path, str) and Path(path).exists():
                paths[name] = checksum(list_files(path))
        return key_of({**config, "paths": paths})


def _feature_blocks(config: Config) -> list[dict[str, Any]]:
    components = config["components"].values()
    return [block.get(name, {}) for block in components for name in ("features", "tagger_features")]


def _uses(block: Any, path: str) -> bool:
    return any(f"${{paths{mark}{path}}}" in json.dumps(block) for mark in ".:")
