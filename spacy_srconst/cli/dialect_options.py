"""The flags that overrule what is told from a treebank file."""

from argparse import ArgumentParser, Namespace
from typing import Any

from ..trees.formats.dialects import NAMES, PENN, Choice
from ..trees.formats.notices import Notices, forget_notices


def add_dialect_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dialect",
        metavar="NAMES",
        action="append",
        help=f"how the trees are written (default: told from each file): {', '.join(NAMES)};"
        f" no-NAME turns one off, and {PENN} all that are not named",
    )
    parser.add_argument("--layer", metavar="NAME", help="which of {NAME=word}{...} is the word")


def dialect_settings(options: Namespace) -> dict[str, Any]:
    """Keyword arguments for every `read_trees` of one command."""
    Choice.of(options.dialect)  # a wrong name is refused before any work
    forget_notices()
    return {"dialect": options.dialect, "layer": options.layer, "notices": Notices()}
