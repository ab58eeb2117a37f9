"""`srconst search`: the nodes of treebank files that match a pattern."""

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from ..errors import InputError, SrconstError
from ..storage.files import display_name, format_suffix, list_files, open_output
from ..trees import ROOT, Tree, read_trees
from ..trees.drawing.html import write_captioned_page
from ..trees.drawing.layout import printable
from ..trees.drawing.svg import write_svg
from ..trees.formats.cleaning import ROOT_LABELS
from ..trees.heads import load_head_rules
from ..trees.parse import NO_DETAILS, details_of
from ..trees.search import Pattern
from .dialect_options import add_dialect_arguments, dialect_settings

_FORMATS: dict[str, Callable[[Tree, bool], str]] = {  # of a node, and whether to show function tags
    "brackets": lambda node, functions: node.to_string(functions=functions),
    "words": lambda node, functions: printable(node.text),
    "pretty": lambda node, functions: node.pretty(functions=functions) + "\n",
    "latex": lambda node, functions: node.to_latex(functions=functions) + "\n",
}

_Result = tuple[str, list[Tree | None]]  # where it was found, and the nodes to show


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("pattern", metavar="PATTERN", help="in Tregex notation, such as 'NP < (PP <<, of)'")
    add(
        "files",
        metavar="FILE",
        nargs="+",
        help="treebank or .spacy files, folders, or - for standard input",
    )
    shown = parser.add_mutually_exclusive_group().add_argument
    shown(
        "-n",
        "--node",
        metavar="NAME",
        action="append",
        help="show the node named =NAME; repeat for a column each",
    )
    shown("-t", "--tree", action="store_true", help="show each whole tree that has a match")
    add("-c", "--count", action="store_true", help="print only the number of results")
    add("-l", "--location", action="store_true", help="start each result with FILE:TREE_NUMBER")
    add("-m", "--max-count", metavar="N", type=int, help="stop after N results")
    add(
        "--output", choices=[*_FORMATS, "html", "svg"], default="brackets", help="default: brackets"
    )
    add(
        "-w",
        "--words",
        dest="output",
        action="store_const",
        const="words",
        help="short for --output words",
    )
    add("--function-tags", action="store_true", help="show NP-SBJ for a subject")
    add("--raw", action="store_true", help="keep labels as they are written, and traces")
    add(
        "--head-rules",
        metavar="RULES",
        help="english, ctb, default or a file (default: the best fit)",
    )
    add("--encoding", metavar="E", help="of the files, where it cannot be told")
    add("--skip-bad", action="store_true", help="report malformed trees and go on")
    add_dialect_arguments(parser)


def run(options: Namespace) -> None:
    rules = load_head_rules(options.head_rules) if options.head_rules else None
    pattern = Pattern(options.pattern, rules)
    for name in options.node or ():
        if name not in pattern.names:
            raise SrconstError(
                f"--node {name}: the pattern has no such name. Write, say, NP={name}"
            )
    if options.max_count is not None and not 0 <= options.max_count <= sys.maxsize:
        raise SrconstError(f"--max-count must be from 0 to {sys.maxsize}")
    results = islice(_search(pattern, list_files(options.files), options), options.max_count)
    functions = options.function_tags
    with open_output("-") as out:
        if options.count:
            print(sum(1 for _ in results), file=out)
        elif options.output == "html":
            figures = ((place, node) for place, nodes in results for node in nodes if node)
            write_captioned_page(figures, out, functions=functions)
        elif options.output == "svg":
            write_svg((n for _, nodes in results for n in nodes if n), out, functions=functions)
        else:
            show = _FORMATS[options.output]
            separator = "\t" if options.output in ("brackets", "words") else "\n"
            for place, nodes in results:
                columns = [place] * options.location + [
                    show(node, functions) if node else "" for node in nodes
                ]
                print(*columns, sep=separator, file=out, flush="-" in options.files)


def _search(pattern: Pattern, paths: list[Path], options: Namespace) -> Iterator[_Result]:
    on_error = _report if options.skip_bad else None
    settings = dialect_settings(options)
    # Every root answers to TOP, unless the pattern calls it what the file does.
    named_roots = (ROOT_LABELS - {""}).intersection(re.findall(r"\w+", options.pattern))
    for path in paths:
        if format_suffix(path) == ".spacy":
            trees = _trees_of_docs(path, options.function_tags)
        else:
            trees = read_trees(
                path, options.encoding, on_error, clean=not options.raw, keep_root=True, **settings
            )
        for number, tree in enumerate(trees, 1):
            if tree.label not in named_roots:
                tree.label = ROOT
            place = f"{printable(display_name(path))}:{number}"
            try:
                results = _search_tree(pattern, tree, options)
            except SrconstError as error:
                raise SrconstError(f"{display_name(path)}, tree {number}: {error}") from None
            for nodes in results:
                yield place, nodes


def _trees_of_docs(path: Path, needs_functions: bool) -> Iterator[Tree]:
    """What the parser stored in each Doc, or else its gold trees."""
    from spacy.vocab import Vocab  # only this format has to wait for spaCy

    from ..doc import storage
    from ..doc.examples import read_gold_docs
    from ..doc.gold import gold_trees, has_gold_trees

    for number, doc in enumerate(read_gold_docs(Vocab(), path), 1):
        if (records := storage.load(doc)) is not None:
            if needs_functions and not all(details_of(x.parses[0]) for x in records):
                raise InputError(
                    f"{path}, Doc {number} has nothing for --function-tags: {NO_DETAILS}"
                )
            yield from (Tree.from_parse(x.words, x.parses[0]) for x in records if x.words)
        elif has_gold_trees(doc):
            yield from gold_trees(doc)
        elif doc.text.strip():
            raise InputError(
                f"{path}, Doc {number} has no trees. Parse it with `srconst parse` first, or save "
                "parsed Docs with DocBin(store_user_data=True)."
            )


def _search_tree(pattern: Pattern, tree: Tree, options: Namespace) -> list[list[Tree | None]]:
    if options.tree:
        return [[tree]] if pattern.search(tree) else []
    if not options.node:
        return [[node] for node in pattern.search(tree)]
    rows = ([match.named.get(name) for name in options.node] for match in pattern.matches(tree))
    return list({tuple(map(id, row)): row for row in rows if any(row)}.values())


def _report(error: InputError) -> None:
    print(f"skipped: {error}", file=sys.stderr)
