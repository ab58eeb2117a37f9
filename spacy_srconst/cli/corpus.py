"""`srconst corpus`: a named corpus as train.mrg, dev.mrg and test.mrg."""

import argparse
import logging
from pathlib import Path

from ..corpora import CORPORA, Sources, prepare_corpus
from ..corpora.licensed import PAPERS
from ..corpora.manifests import SPLITS
from ..errors import InputError
from ..text.multiwords import Tokenize
from .convert import SkippedTrees, add_reading_arguments

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help=", ".join(CORPORA))
    parser.add_argument("output", metavar="OUT", type=Path, help="the folder to write to")
    parser.add_argument(
        "--limit", metavar="N", type=int, default=0, help="only the first N training trees (0: all)"
    )
    parser.add_argument("--paper", choices=PAPERS, help="split wsj or ctb as this paper does")
    add_source_arguments(parser, "DIR")
    add_reading_arguments(parser)
    parser.add_argument("--force", action="store_true", help="replace your own trees in OUT")


def add_source_arguments(parser: argparse.ArgumentParser, source: str) -> None:
    parser.add_argument(
        "--source", metavar=source, help="your copy (default: SRCONST_DATA, else a download)"
    )
    parser.add_argument(
        "--downloads",
        metavar="DIR",
        type=Path,
        default="downloads",
        help="where downloads are kept",
    )
    parser.add_argument("--mirror", metavar="URL", help="download from here (or SRCONST_MIRROR)")
    parser.add_argument(
        "--offline", action="store_true", help="never download (or SRCONST_OFFLINE=1)"
    )
    parser.add_argument(
        "--or-sample",
        action="store_true",
        help="if the download fails, write a tiny sample, but never over real data",
    )


def chosen_sources(options: argparse.Namespace) -> Sources:
    sources = Sources(
        # A project file cannot leave an option out, so an empty one counts as none.
        folder=Path(options.source).expanduser() if options.source else None,
        downloads=options.downloads,
        encoding=options.encoding,
        or_sample=options.or_sample,
    )
    sources.mirror = options.mirror or sources.mirror
    sources.offline = options.offline or sources.offline
    return sources


def _tokenizer(language: str) -> Tokenize:
    import spacy

    tokenizer = spacy.blank(language).tokenizer
    return lambda text: [token.text for token in tokenizer(text)]


def run(options: argparse.Namespace) -> None:
    if options.limit < 0:
        raise InputError(f"--limit is {options.limit}: give a number of trees, or 0 for all")
    # A folder that this command wrote says so in source.txt.
    if not options.force and not (options.output / "source.txt").exists():
        for path in filter(Path.exists, (options.output / f"{split}.mrg" for split in SPLITS)):
            raise InputError(f"{path} exists. Name another folder, or give --force to replace it.")
    skipped, sources = SkippedTrees(), chosen_sources(options)
    sources.paper = options.paper
    sources.on_error = skipped if options.skip_bad else None
    counts = prepare_corpus(
        options.name, options.output, sources, options.limit or None, _tokenizer
    )
    skipped.report()
    if not counts:
        return
    origins = (options.output / "source.txt").read_text(encoding="utf-8").splitlines()
    sizes = ", ".join(f"{count:,} {split}" for split, count in counts.items())
    logger.info(f"Wrote {sizes} trees to {options.output}: {'; '.join(origins)}.")
