"""Which models a config needs, and the order in which they are trained."""

import json
import logging
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from thinc.api import Config

from ..errors import InputError
from ..inference.corpus_parser import open_parser
from ..storage.files import checksum, list_files, regular_files
from . import configs
from .held_out import HeldOut
from .loop import train_pipeline
from .options import TrainingOptions
from .plan import plan_of
from .text_steps import LISTS, TextSteps
from .work import is_needed, key_of

logger = logging.getLogger(__name__)

_FROM_TEXT = ("clusters", *LISTS, "parsed")  # the [paths] that --text fills in
_LABELLED = ("taught", "taught_trees", "parsed")  # those of text that a model has labelled
# Where the work is done, and what else is trained, change nothing in a helping parser.
_BESIDE_THE_POINT = ("train", "dev", "output", "config", "overrides", "text", "jobs", "ray", "work")


class Steps:
    """`source` is the config's file. `train` and `dev` can be read without knowing an encoding."""

    needs_vectors = False  # a teacher's hidden states, beside its trees

    def __init__(
        self, config: Config, source: Path, train: Path, dev: Path, options: TrainingOptions
    ) -> None:
        self.config, self.source, self.options = config, source, options
        self.train, self.dev, self.work = train, dev, options.work_folder
        self.held_out = HeldOut([dev, *options.exclude], self.work)
        with configs.config_errors(source):
            self.plan = plan_of(config)
        unset = [name for name in _FROM_TEXT if config["paths"].get(name, "") is None]
        self.wanted = [name for name in unset if _uses(config, name)]
        # What --teacher fills in: the parser's trees if the config asks, or else the tagger's.
        wants_trees = config["paths"].get("taught_trees", "") is None
        self.teacher_path = (
            "taught_trees" if wants_trees and _uses(config, "taught_trees") else "taught"
        )

    def run(self) -> None:
        with configs.config_errors(self.source):
            given = self.config.interpolate()["paths"]
        for name in filter(given.get, _LABELLED):
            if _uses(self.config, name):
                self._learn_from(name, given[name])
        if self.options.text:
            self._learn_from_text()
        elif needed := [name for name in self.wanted if name != "parsed"]:
            if self.plan.needs_text:
                raise InputError(f"{self.source.name} needs --text FILES, or --paths.{needed[0]}.")
            logger.info(
                f"There is no --text, so the features over {' and '.join(needed)} are left out."
            )
            self._drop_text_features(self.config)
        self._train(self.config, self.options.output)
        if self.options.text:
            logger.info(f"{self.work} holds what was made from the text. It can be deleted.")

    def _learn_from_text(self) -> None:
        options = self.options
        self._check_text_options()
        text, skip = TextSteps(options, self.plan), 0
        if options.tag_teacher:
            # The parser must meet its teacher's sentences as new ones, so each gets its own text.
            skip = options.tag_teacher_words
            self._learn_from("taught", text.parse(options.tag_teacher, skip))
        if options.teacher:
            n_words = options.teacher_words or options.max_words
            labelled = text.parse(options.teacher, n_words, skip, vectors=self.needs_vectors)
            self._learn_from(self.teacher_path, labelled)
        if not self.wanted:
            return
        parser = options.parser or self._first_parser()
        second = self.plan.second_parser and self._helper(self.plan.second_parser)
        made = {}
        if "clusters" in self.wanted:
            made["clusters"] = text.clusters(parser, self.held_out)
        if self.wanted != ["clusters"]:
            made["parsed"] = text.parse(parser, options.max_words, margin=options.text_margin)
            if second:
                made["parsed"] = text.agreed(made["parsed"], text.parse(second, options.max_words))
        if lists := [name for name in LISTS if name in self.wanted]:
            taught_trees = filter(None, [self.config.interpolate()["paths"].get("taught_trees")])
            treebanks = [self.train, self.dev, *options.exclude, *taught_trees]
            made.update(text.lists(made["parsed"], lists, treebanks))
        if "parsed" in self.wanted:
            made["parsed"] = self.held_out.without(made["parsed"])
        for name in self.wanted:
            configs.set_path(self.config, name, made[name])
        logger.info("Training on the treebank and what the text taught.")

    def _learn_from(self, name: str, labelled: str | Path) -> None:
        """Set one of the [paths] of _LABELLED."""
        configs.set_path(self.config, name, self.held_out.without(labelled))

    def _check_text_options(self) -> None:
        options, paths = self.options, self.config["paths"]
        if not self.wanted and not options.teacher:
            raise InputError(
                f"{self.source.name} has no use for --text. Give --config semisupervised or latent,"
                " or a --teacher to uptrain the tagger."
            )
        if options.teacher and paths.get(self.teacher_path, "") is not None:
            raise InputError("--teacher needs a config whose [paths] has `taught = null`.")
        if options.tag_teacher and (
            self.teacher_path == "taught" or paths.get("taught", "") is not None
        ):
            raise InputError(
                "--tag-teacher is for --config uptrained, whose --teacher teaches the parser."
                " Here, give --teacher to uptrain the tagger."
            )
        if options.parser and open_parser(options.parser).tags_only:
            raise InputError(
                f"{options.parser} has no constituency component. It can be --teacher."
            )
        if options.teacher and self.teacher_path == "taught_trees":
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
        """Unless the recipe names another, the config's own parser, less a teacher's trees and the
        features that need the text."""
        if self.plan.parser:
            return self._helper(self.plan.parser)
        config = self.config.copy()
        if "taught_trees" in config["paths"]:
            config["paths"]["taught_trees"] = None
        if configs.component(config, "sr_tagger") is None:
            # A ready-made tagger may look at the clusters, which this parser goes without.
            config["paths"].update(
                {n: None for n in ("tagger", "jackknifed") if n in config["paths"]}
            )
        self._drop_text_features(config)
        folder = self.work / f"first-{self._training_key(config)}"
        if is_needed(folder, "Training a first pipeline on the treebank"):
            self._train(config, folder)
        return folder

    def _drop_text_features(self, config: Config) -> None:
        for features in _feature_blocks(config):
            for name in [n for n in features if any(_uses(features[n], p) for p in self.wanted)]:
                del features[name]
                if not features and not self.plan.needs_text:
                    raise InputError(f"{self.source.name}: without the text, no features are left.")

    def _helper(self, name: str, kind: str = "helper", with_text: bool = False) -> Path:
        """A trained pipeline that is named, or else one that this config trains on these trees."""
        # A pipeline is often named after its config, and may be of other trees.
        if Path(name, "meta.json").is_file() and name not in configs.our_configs():
            return Path(name)
        source = configs.find_config(name)
        config = configs.read_config(source)
        for setting in ("lang", "tokenizer"):
            if setting in self.config["nlp"]:
                config["nlp"][setting] = self.config["nlp"][setting]
        config["corpora"] = self.config["corpora"]
        config["system"].update(self.config.get("system", {}))
        configs.set_path(config, "train", self.train)
        configs.set_path(config, "dev", self.dev)
        options = self.options if with_text else TrainingOptions(self.train, self.dev, self.work)
        given = {key: value for key, value in vars(options).items() if key not in _BESIDE_THE_POINT}
        from_text = [checksum(regular_files(options.text)), given] if with_text else None
        folder = self.work / f"{kind}-{key_of(self._training_key(config), from_text)}"
        role = "helping" if kind == "helper" else "base"
        if is_needed(folder, f"Training a {role} parser with {source.name}"):
            options = replace(options, output=folder, work=self.work, code=self.options.code)
            Steps(config, source, self.train, self.dev, options).run()
        return folder

    def _resumable(self, config: Config) -> dict[str, Path]:
        """The [paths] of what only a stopped run needs."""
        resumable = {}
        if config["paths"].get("checkpoint", "") is None:
            resumable["checkpoint"] = self.work / f"checkpoint-{self._training_key(config)}.srconst"
        if config["paths"].get("cache", "") is None:
            resumable["cache"] = self.work / "vectors.sqlite"
        return resumable

    def _finish(self, output: Path) -> None:
        """What is left to do on a trained pipeline, while a stopped run could still resume."""

    def _train(self, config: Config, output: Path) -> None:
        resumable, config = self._resumable(config), config.copy()
        for name, path in resumable.items():
            if path.exists():
                logger.info(f"Resuming from {path}.")
            configs.set_path(config, name, path)
        train_pipeline(config, output, self.source, forget=resumable)
        self._finish(output)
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
        return key_of({**config, "paths": paths, "recipe": None})


def _feature_blocks(config: Config) -> list[dict[str, Any]]:
    components = config["components"].values()
    return [block.get(name, {}) for block in components for name in configs.FEATURE_BLOCKS]


def _uses(block: Any, path: str) -> bool:
    return any(f"${{paths{mark}{path}}}" in json.dumps(block) for mark in ".:")
