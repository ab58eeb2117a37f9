"""`srconst resources`: clusters, lexical dependencies and a language model from parsed text."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..jobs.workers import Workers
from ..resources.clusters import check_cluster_count
from ..resources.lists import DependencyLanguageModel, LexicalDependencies
from ..resources.sources import Reader
from ..resources.word_pairs import DEFAULT_CLUSTERS, build_clusters
from .counting import add_list_arguments, counting_settings, write_clusters, write_lists

CLUSTERS = "clusters.paths"
LISTS = {kind: f"{kind.COMMAND}.srconst" for kind in (LexicalDependencies, DependencyLanguageModel)}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_list_arguments(parser, "the folder for the three files", "2, and 3 for the language model")
    parser.add_argument(
        "--clusters",
        type=int,
        default=DEFAULT_CLUSTERS,
        metavar="N",
        help=f"how many; 0 builds none (default: {DEFAULT_CLUSTERS})",
    )


def run(options: argparse.Namespace) -> None:
    folder = Path(options.output)
    if folder.is_file():
        raise InputError(f"{folder} is a file. Name a folder for the resources.")
    if any(folder.resolve().is_relative_to(Path(path).resolve()) for path in options.inputs):
        raise InputError(f"{folder} lies among the inputs. Name another folder for the resources.")
    if options.clusters:
        check_cluster_count(options.clusters)
    with Workers(options.jobs, options.ray) as workers:
        write_lists(options, {kind: folder / name for kind, name in LISTS.items()}, workers)
        if options.clusters:
            clusters = build_clusters(
                options.inputs,
                options.clusters,
                reader=Reader(options.input, options.encoding),
                workers=workers,
                **counting_settings(options, folder / CLUSTERS),
            )
            write_clusters(clusters, folder / CLUSTERS)
