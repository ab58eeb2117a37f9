"""Make a language's package. A stopped run resumes. `spacy project run language` calls this."""

import argparse
import sys

from scripts.prepare import unquoted
from spacy_srconst.errors import SrconstError

from . import steps
from .package import write_package
from .recipe import Recipe
from .scores import score


def run(options: argparse.Namespace) -> None:
    recipe = Recipe.read(options.lang)
    steps.convert(recipe, options.source)
    steps.gather_text(recipe, options.text)
    steps.train_teacher(recipe)
    wording = steps.learn_wording(recipe)
    if not recipe.work("student").is_dir():
        steps.label_text(recipe, wording, options.jobs)
        steps.train_student(recipe, options.jobs)
    steps.assemble(recipe, wording)
    steps.train_linear(recipe)
    scores = score(recipe)["test"]
    write_package(recipe, scores, options.version, options.text)
    print(f"Wrote {recipe.package}, which pip installs. On test: {scores}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lang", type=unquoted, help="a folder of languages/")
    parser.add_argument("--source", type=unquoted, default="", help="your copy of the treebank")
    parser.add_argument("--text", type=unquoted, default="", help="your own unlabelled text")
    parser.add_argument("--jobs", type=int, default=2, help="the cores to label and learn on")
    parser.add_argument("--version", default="0.1.0")
    try:
        run(parser.parse_args(arguments))
    except (SrconstError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
