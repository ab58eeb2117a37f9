"""`srconst dependency-lm`: a dependency language model from parsed text."""

import argparse
from pathlib import Path

from ..jobs.workers import Workers
from ..resources.lists import DependencyLanguageModel
from .counting import add_list_arguments, write_lists


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_list_arguments(parser, "the file to write", str(DependencyLanguageModel.MIN_COUNT))


def run(options: argparse.Namespace) -> None:
    with Workers(options.jobs, options.ray) as workers:
        write_lists(options, {DependencyLanguageModel: Path(options.output)}, workers)
