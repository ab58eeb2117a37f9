"""The steps of project.yml that take a user's paths or copy files. A project has no shell."""

import argparse
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path
from random import Random

from spacy_srconst import cli, read_trees
from spacy_srconst.cli.counting import amount
from spacy_srconst.corpora import Sources
from spacy_srconst.corpora.conventions import as_in_masc
from spacy_srconst.corpora.universal import prepare_treebank
from spacy_srconst.errors import InputError, SrconstError
from spacy_srconst.inference.loading import load_pipeline, tree_pipes
from spacy_srconst.jobs.parsing import count_words
from spacy_srconst.ml.parser import NeuralParser
from spacy_srconst.parsers.constituency.model import ShiftReduceParser
from spacy_srconst.pipeline.borrowing import LAYERS, PIPELINE
from spacy_srconst.storage.files import atomic_folder, checksum, list_files, open_output, read_lines
from spacy_srconst.text.casual import type_casually
from spacy_srconst.text.mixing import mix
from spacy_srconst.trees.formats.brackets import format_parse

SAMPLE = Path(__file__).parents[1] / "assets" / "sample.txt"
_BIOMEDICAL, _GENERAL = ["elife", "oanc-biomedical"], ["oanc-general", "wikipedia"]
TEXTS = {
    "craft": _BIOMEDICAL,
    "masc": _GENERAL,
    "wsj": _GENERAL,
    "english": _BIOMEDICAL + _GENERAL,
    "sinica": ["zh"],
    "ctb": ["zh"],
    "en_ewt": _GENERAL,
    "zh_gsd": ["zh"],
}
_EVERYDAY = ["conversation", "fiction", "forum", "law", "news", "questions", "reviews"]
# The shares of the text that the transformer labels. The last kind fills in when another runs out.
TEACHER_TEXT = [(0.7, _EVERYDAY), (0.1, _BIOMEDICAL), (0.2, _GENERAL)]
# Takes a third off the bundled model, which must stay under 40 MB, for 0.1 of F1 on dev.
BUNDLED_PRUNING = {"min_weight": 1.5, "min_feature_weight": 3.0}
_TURN = 20  # paragraphs that each kind of text gives in its turn


def corpus(options: argparse.Namespace) -> int:
    flags = [f"--source={options.source}", f"--limit={options.limit}"]
    return cli.main(["corpus", options.name, str(options.output), *flags])


def dependencies(options: argparse.Namespace) -> None:
    """A Universal Dependencies treebank as train.conllu, dev.conllu and test.conllu."""
    sources = Sources(Path(options.source).expanduser() if options.source else None)
    counts = prepare_treebank(options.name, options.output, sources)
    sizes = ", ".join(f"{count:,} {split}" for split, count in counts.items())
    print(f"Wrote {sizes} trees to {options.output}.", file=sys.stderr)


def text(options: argparse.Namespace) -> None:
    """Write the text with its kinds taking turns, so that any first part is a mix of them."""
    if kinds := find_text(options.name, options.source):
        paragraphs = take_turns([chain.from_iterable(map(read_lines, files)) for files in kinds])
        skipped = 0
        while skipped < options.skip and (paragraph := next(paragraphs, None)) is not None:
            skipped += count_words(paragraph)
    else:
        _warn_of_no_text(options.name)
        sample = [*read_lines(SAMPLE)]
        # Three times, since what occurs less often is not counted.
        paragraphs = iter(sample[-3:] if options.skip else sample * 3)
    _write_text(paragraphs, options)


def teacher_text(options: argparse.Namespace) -> None:
    """Write a shuffled mix of all kinds of English, some of it changed to what users type."""
    if options.source:
        kinds = [(1.0, list_files(Path(options.source).expanduser()))]
    else:
        kinds = [(share, [*chain(*_files_of(starts))]) for share, starts in TEACHER_TEXT]
    if not all(files for _, files in kinds):
        raise InputError(
            "There is no text for the teacher. Give --vars.text a file or folder, or set"
            " SRCONST_DATA to a folder with the text that docs/transformers.md lists."
        )
    random = Random(0)
    mixed = mix([(share, chain(*map(read_lines, files))) for share, files in kinds], random)
    _write_text((type_casually(paragraph, random) for paragraph in mixed), options)


def _write_text(paragraphs: Iterator[str], options: argparse.Namespace) -> None:
    words = 0
    with open_output(options.output) as out:
        for paragraph in paragraphs:
            print(paragraph, file=out)
            words += count_words(paragraph)
            if 0 < options.limit <= words:
                break
        if not words:
            after = f" after the first {options.skip:,}" * bool(options.skip)
            raise InputError(f"there are no words in {options.source or 'the text'}{after}")
    print(f"Wrote {words:,} words to {options.output}.", file=sys.stderr)


def find_text(name: str, source: str) -> list[list[Path]]:
    """The files of each kind of text that suits the corpus."""
    if source:
        return [list_files(Path(source).expanduser())]
    return _files_of(TEXTS.get(name, []))


def _files_of(starts: list[str]) -> list[list[Path]]:
    if not (data := os.environ.get("SRCONST_DATA", "").strip()):
        return []
    kinds = [sorted(Path(data, "text").glob(f"{start}-*")) for start in starts]
    return [files for files in kinds if files]


def take_turns(streams: list[Iterator[str]]) -> Iterator[str]:
    while streams:
        stream = streams.pop(0)
        if turn := list(islice(stream, _TURN)):
            yield from turn
            streams.append(stream)


def _warn_of_no_text(name: str) -> None:
    lines = [
        f"WARNING: THERE IS NO UNLABELLED TEXT FOR {name}. USING A TINY SAMPLE INSTEAD.",
        "The remaining steps will run, but will learn next to nothing from it.",
        "Give --vars.text a file or folder, or set SRCONST_DATA and add --force.",
    ]
    print("!" * 79, *(f"!! {line}" for line in lines), "!" * 79, sep="\n", file=sys.stderr)


def parse(options: argparse.Namespace) -> int:
    """`srconst parse-corpus` refuses another run's folder, but this one is the project's own."""
    stamp = options.output / ".made-from"
    made_from = f"{checksum(list_files([options.text, options.model]))} {options.limit}"
    made_from += f" {options.margin}" * bool(options.margin)
    if stamp.is_file() and stamp.read_text() != made_from:
        shutil.rmtree(options.output)
    options.output.mkdir(parents=True, exist_ok=True)
    stamp.write_text(made_from)
    flags = [f"--model={options.model}", *[f"--max-words={options.limit}"] * bool(options.limit)]
    flags += [f"--beam-margin={options.margin}"] * bool(options.margin)
    return cli.main(["parse-corpus", str(options.text), str(options.output), *flags])


def package(options: argparse.Namespace) -> None:
    """`spacy package`, whose own build step would download a second setuptools."""
    from spacy.cli.package import package as write_package

    with atomic_folder(options.output) as folder:
        write_package(
            options.model, folder, name=options.name, version=options.version, create_sdist=False
        )
        [source] = folder.iterdir()
        build = "import setuptools.build_meta as backend; backend.build_sdist('..')"
        built = subprocess.run([sys.executable, "-c", build], cwd=source, capture_output=True)
        if built.returncode:
            raise SrconstError(
                f"The package was not built: {built.stderr.decode(errors='replace')}"
            )
        shutil.rmtree(source)
    [archive] = options.output.iterdir()
    print(f"Wrote {archive}, which pip installs.", file=sys.stderr)


def general(options: argparse.Namespace) -> None:
    """MASC's splits, with half of CRAFT's training trees added in MASC's conventions.

    All of them would make biomedical prose half of the words; so it is a third.
    """
    origins = [
        (folder / "source.txt").read_text("utf-8") for folder in (options.masc, options.craft)
    ]
    trees = list(islice(read_trees(options.craft / "train.mrg"), 0, None, 2))
    sentences = [tree.words() for tree in trees]
    guides = tree_pipes(load_pipeline(options.model))[0].parse_sentences(sentences, None)
    with atomic_folder(options.output) as folder:
        for name in "train.mrg", "dev.mrg", "test.mrg":
            shutil.copyfile(options.masc / name, folder / name)
        with open(folder / "train.mrg", "a", encoding="utf-8", newline="\n") as out:
            for words, tree, [guide, *_] in zip(sentences, trees, guides, strict=True):
                print(format_parse(words, as_in_masc(words, tree.to_parse(), guide)), file=out)
        (folder / "source.txt").write_text("".join(origins), "utf-8")


def _check_origin(path: Path) -> None:
    """The card credits these corpora alone."""
    origins = path.read_text(encoding="utf-8").splitlines()
    if [origin.partition(",")[0] for origin in origins] != ["masc", "craft"]:
        raise InputError(
            f"The bundled model is trained on masc and craft, not on {'; '.join(origins)}."
            " docs/training.md says how to rebuild it."
        )


def bundle_transformer(options: argparse.Namespace) -> None:
    _check_origin(options.origin)
    parser = NeuralParser.from_bytes(options.model.read_bytes(), str(options.model))
    if not (parser.encoder or "").endswith(f" {LAYERS}"):
        raise InputError(f"{options.model} must learn from the layers {LAYERS} of {PIPELINE}.")
    parser.to_container(int8=True).write(options.output)
    print(f"Wrote {options.output}: {options.output.stat().st_size:,} bytes.", file=sys.stderr)


def bundle(options: argparse.Namespace) -> None:
    _check_origin(options.origin)
    parser = ShiftReduceParser.read(options.model)
    parser.prune(**BUNDLED_PRUNING)
    parser.to_container().write(options.output)
    print(f"Wrote {options.output}: {options.output.stat().st_size:,} bytes.", file=sys.stderr)


def unquoted(argument: str) -> str:
    """On Windows, a project's commands keep their quotes."""
    return argument.strip('"')


def limit(argument: str) -> int:
    return 0 if argument == "0" else amount(argument)


STEPS: dict[Callable[[argparse.Namespace], int | None], str] = {
    corpus: "name output --source --limit",
    dependencies: "name output --source",
    text: "name output --source --limit --skip",
    teacher_text: "output --source --limit",
    parse: "text model output --limit --margin",
    package: "model output --name --version",
    general: "masc craft model output",
    bundle: "model origin output",
    bundle_transformer: "model origin output",
}
_TYPES: dict[str, Callable] = {
    "name": str,
    "version": str,
    "source": unquoted,
    "limit": limit,
    "skip": limit,
    "margin": float,
}


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    steps = parser.add_subparsers(required=True)
    for step, names in STEPS.items():
        command = steps.add_parser(step.__name__)
        command.set_defaults(step=step)
        for name in names.split():
            command.add_argument(name, type=_TYPES.get(name.lstrip("-"), Path))
        command.set_defaults(source="", limit=0, skip=0, margin=0)
    options = parser.parse_args(arguments)
    try:
        return options.step(options) or 0
    except (SrconstError, OSError) as error:
        print(error, file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
