"""The stages of `srconst train`, and the work folder from which a stopped run resumes.

Each result there is named by a checksum of all that it was made from, and appears only when it is
whole. So a result that exists is up to date, and a changed input never meets a stale one.
"""

import argparse
import hashlib
import json
import sys
from contextlib import suppress
from itertools import chain, starmap
from pathlib import Path
from types import ModuleType
from typing import Any

from spacy.vocab import Vocab
from thinc.api import Config

from .. import __version__
from ..doc.examples import read_gold_arcs, read_gold_docs
from ..doc.gold import gold_parses
from ..errors import InputError, SrconstError
from ..inference.corpus_parser import open_parser
from ..storage.files import checksum, list_files, open_output, regular_files
from ..training import configs
from ..training.loop import train_pipeline
from ..trees.formats.brackets import format_parse
from ..trees.formats.conllu import format_sentence
from . import clusters, parse_corpus, resources

_LISTS = {Path(name).stem.replace("-", "_"): name for name in resources.LISTS.values()}
_FROM_TEXT = ("clusters", *_LISTS, "parsed")  # the [paths] that --text fills in


class Stages:
    def __init__(
        self, config: Config, source: Path, train: Path, dev: Path, options: argparse.Namespace
    ) -> None:
        self.config, self.source, self.options = config, source, options
        self.train, self.dev = train, dev
        output = options.output.absolute()
        self.work: Path = options.work or output.with_name(f"{output.name}.work")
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
        if not self.wanted and not options.teacher:
            raise InputError(
                f"{self.source.name} has no use for --text. Give --config semisupervised or latent,"
                " or a --teacher to uptrain the tagger."
            )
        if options.teacher and self.config["paths"].get(self.taught, "") is not None:
            raise InputError("--teacher needs a config whose [paths] has `taught = null`.")
        if any(self.work.resolve().is_relative_to(Path(path).resolve()) for path in options.text):
            raise InputError(f"{self.work} would lie among the text. Name another with --work.")
        self.text = regular_files(options.text)
        self.text_key = [checksum(self.text), options.encoding]
        if options.parser and open_parser(options.parser).tags_only:
            raise InputError(
                f"{options.parser} has no constituency component. It can be --teacher."
            )
        if options.teacher:
            if self.taught == "taught_trees":
                self._check_teacher_of_trees()
            taught = self._parse(options.teacher, options.teacher_words or options.max_words)
            configs.set_path(self.config, self.taught, taught)
        if not self.wanted:
            return
        parser = options.parser or self._first_parser()
        made = {}
        if "clusters" in self.wanted:
            made["clusters"] = self._clusters(parser)
        if self.wanted != ["clusters"]:
            made["parsed"] = self._parse(parser, options.max_words)
        if set(self.wanted) & set(_LISTS):
            folder = self._lists(made["parsed"])
            made.update({name: folder / file for name, file in _LISTS.items()})
        for name in self.wanted:
            configs.set_path(self.config, name, made[name])
        say("Training on the treebank and what the text taught.")

    def _check_teacher_of_trees(self) -> None:
        if open_parser(self.options.teacher).tags_only:
            raise InputError(
                f"{self.source.name} needs a --teacher that parses, but {self.options.teacher} only"
                " tags. Give --config semisupervised."
            )
        if set(self.wanted) & set(_LISTS) and not self.options.teacher_words:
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

    def _train(self, config: Config, output: Path) -> None:
        resumable = {}  # the [paths] of what only a stopped run needs
        if config["paths"].get("checkpoint", "") is None:
            resumable["checkpoint"] = self.work / f"checkpoint-{self._training_key(config)}.srconst"
        if config["paths"].get("cache", "") is None:
            resumable["cache"] = self.work / "vectors.sqlite"
        config = config.copy()
        for name, path in resumable.items():
            if path.exists():
                say(f"Resuming from {path}.")
            configs.set_path(config, name, path)
        train_pipeline(config, output, self.source, forget=resumable)
        for path in resumable.values():
            path.unlink(missing_ok=True)
            with suppress(OSError):  # it stays if it holds anything
                self.work.rmdir()

    def _parse(self, model: str | Path, max_words: int | None) -> Path:
        key = key_of(self.text_key, open_parser(model).checksum, max_words)
        folder = self.work / f"parsed-{key}"
        say(f"Running {model} over the text.")
        given = {"model": model, "max-words": max_words, "encoding": self.options.encoding}
        self._call(parse_corpus, [*self.text, folder], given)
        return folder

    def _clusters(self, parser: str | Path) -> Path:
        """From all of the text, since it need not be parsed."""
        key = key_of(self.text_key, open_parser(parser).checksum)
        path = self.work / f"clusters-{key}.paths"
        if is_needed(path, "Clustering the words"):
            given = {"model": parser, "input": "text", "encoding": self.options.encoding}
            self._call(clusters, [*self.text, path], given)
        return path

    def _lists(self, parsed: Path) -> Path:
        """Less the sentences that the parser learns from, or it would trust the lists too far."""
        taught = [path] if (path := self.config.interpolate()["paths"].get("taught_trees")) else []
        key = key_of(parsed.name, checksum(list_files([self.train, *taught])))
        folder = self.work / f"lists-{key}"
        last = folder / list(_LISTS.values())[-1]
        if is_needed(last, "Counting dependencies"):
            given = {"clusters": 0, "exclude": [self._train_trees(), *taught]}
            self._call(resources, [parsed, folder], given)
        return folder

    def _train_trees(self) -> Path:
        """The training sentences as text, since `resources` reads no Docs."""
        if not any(file.suffix == ".spacy" for file in list_files(self.train)):
            return self.train
        if configs.component(self.config, "sr_dependency"):
            path, trees = (
                self.work / "train.conllu",
                map(format_sentence, read_gold_arcs(self.train)),
            )
        else:
            pairs = chain.from_iterable(map(gold_parses, read_gold_docs(Vocab(), self.train)))
            path, trees = self.work / "train.mrg", map("{}\n".format, starmap(format_parse, pairs))
        with open_output(path) as out:
            out.writelines(trees)
        return path

    def _call(self, command: ModuleType, paths: list[Path], given: dict[str, Any]) -> None:
        # Other processes would not have run the user's code, and could not load the pipeline.
        needs_code = self.options.code and "model" in given
        workers = (
            {"jobs": 1} if needs_code else {"jobs": self.options.jobs, "ray": self.options.ray}
        )
        flags = [
            f"--{name}={value}"
            for name, values in {**given, **workers}.items()
            for value in (values if isinstance(values, list) else [values])
            if value is not None
        ]
        parser = argparse.ArgumentParser()
        command.add_arguments(parser)
        if command.run(parser.parse_args([*flags, "--", *map(str, paths)])):
            raise SrconstError("Stopped, because some of the text could not be read.")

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


def key_of(*parts: Any) -> str:
    text = json.dumps([__version__, parts], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def is_needed(result: Path, doing: str) -> bool:
    is_done = result.exists()
    say(f"{doing}: already done, in {result}." if is_done else f"{doing}.")
    return not is_done


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
