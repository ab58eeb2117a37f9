"""`srconst text`: unlabelled text that suits a corpus, one paragraph a line."""

import argparse
import logging
from pathlib import Path

from ..corpora import TEXTS, prepare_text
from ..corpora.language_text import text_languages
from ..corpora.teacher_text import Doubt
from ..storage.suffixes import check_suffix
from .corpus import add_source_arguments, chosen_sources
from .counting import amount_or_all

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help=", ".join(TEXTS))
    parser.add_argument("output", metavar="OUT", type=Path, help="the file to write")
    parser.add_argument(
        "--lang",
        metavar="L",
        default="en",
        help=f"the language of the text `teacher`: {', '.join(text_languages())} (default: en)",
    )
    parser.add_argument(
        "--limit",
        metavar="N",
        type=amount_or_all,
        default=0,
        help="about N words, such as 3M (0: all)",
    )
    parser.add_argument(
        "--exclude",
        action="append",
        default=[],
        metavar="TREEBANK",
        help="drop paragraphs that overlap these trees; give the dev and test ones (repeatable)",
    )
    add_source_arguments(parser, "PATH")
    parser.add_argument("--encoding", help="of --source, where it is not UTF-8 or UTF-16")


def _bundled_doubt() -> Doubt:
    from ..inference.doubt import DoubtScorer  # the other texts need not wait for spaCy

    return DoubtScorer()


def run(options: argparse.Namespace) -> None:
    check_suffix(options.output, "text")
    sources, limit = chosen_sources(options), options.limit or None
    name, lang = options.name, options.lang
    doubt = _bundled_doubt() if (name, lang) == ("teacher", "en") else None
    if counts := prepare_text(name, options.output, sources, limit, options.exclude, doubt, lang):
        sizes = ", ".join(f"{count:,} of {kind}" for kind, count in sorted(counts.items()))
        total = sum(counts.values())
        logger.info(f"Wrote {total:,} words to {options.output}: {sizes}.")
