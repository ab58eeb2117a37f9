"""The steps up to a trained pipeline. Each is skipped if its result is there."""

from collections.abc import Iterator
from pathlib import Path

import spacy

from spacy_srconst import cli, read_trees
from spacy_srconst.backends.base import MODEL_FILE
from spacy_srconst.backends.bundled import read_parser
from spacy_srconst.corpora.languages import LANGUAGES, TYPED, as_typed
from spacy_srconst.corpora.manifests import SPLITS
from spacy_srconst.doc.tokens import read_tokens
from spacy_srconst.errors import InputError, SrconstError
from spacy_srconst.parsers.student.model import WORDING, StudentParser
from spacy_srconst.storage.container import Container
from spacy_srconst.storage.files import atomic_folder, open_output, read_lines, write_bytes
from spacy_srconst.text.clitics import Clitics
from spacy_srconst.text.detokenising import detokenise
from spacy_srconst.text.multiwords import Tokenize
from spacy_srconst.text.segmenting import Segmenter
from spacy_srconst.text.wording import Wording
from spacy_srconst.training.boundaries import add_boundaries
from spacy_srconst.training.languages import lacks_spaces

from .recipe import Recipe

COMPONENT = "sr_constituency"
# A few million words fill fewer rows than English's, and are few enough to be learned by heart.
_STUDENT = {"model.max_rows": 80_000, "learning.batch_words": 5000, "learning.dropout": 0.1}


def srconst(*arguments: object) -> None:
    if cli.main(list(map(str, arguments))):
        raise SrconstError(f"`srconst {arguments[0]}` failed. Mend that, and run this again.")


def tokenizer_for(recipe: Recipe) -> Tokenize:
    if lacks_spaces(recipe.code, [""]):
        return lambda word: [word]
    tokenizer = spacy.blank(recipe.code).tokenizer
    return lambda text: [token.text for token in tokenizer(text)]


def convert(recipe: Recipe, source: str) -> None:
    """A treebank that the package does not know is a folder of train.mrg, dev.mrg and test.mrg."""
    for typed in (False, True):
        if all(recipe.trees(split, typed).is_file() for split in SPLITS):
            continue
        if recipe.corpus in LANGUAGES:
            folder = recipe.trees("train", typed).parent
            srconst("corpus", recipe.corpus + TYPED * typed, folder, f"--source={source}")
        elif not source:
            raise InputError(f"Give the folder of {recipe.corpus}'s splits as --vars.source.")
        for split in SPLITS if recipe.corpus not in LANGUAGES else ():
            trees = read_trees(Path(source).expanduser() / f"{split}.mrg")
            with open_output(recipe.trees(split, typed)) as out:
                for tree in as_typed(trees, tokenizer_for(recipe)) if typed else trees:
                    print(tree.to_string(functions=True), file=out)


def _held_out(recipe: Recipe) -> Iterator[str]:
    for typed in (False, True):
        yield from (f"--exclude={recipe.trees(split, typed)}" for split in ("dev", "test"))


def gather_text(recipe: Recipe, source: str) -> None:
    if not recipe.text.is_file():
        given = f"--lang={recipe.code}", f"--source={source}"
        srconst("text", "teacher", recipe.text, *given, *_held_out(recipe))


def _train(recipe: Recipe, name: str, typed: bool, *flags: object) -> None:
    if recipe.work(name).is_dir():
        return
    if recipe.head_rules:
        rules = recipe.package / recipe.head_rules
        flags += f"--initialize.components.{COMPONENT}.head_rules", rules
    splits = (recipe.trees(split, typed) for split in ("train", "dev"))
    srconst("train", *splits, recipe.work(name), "--lang", recipe.code, *flags)


def train_linear(recipe: Recipe) -> None:
    _train(recipe, "linear", False)


def train_teacher(recipe: Recipe) -> None:
    flags = ["--encoder", recipe.encoder, "--training.max_steps", recipe.teacher_steps]
    if recipe.encoder_layers:
        flags.append(f"--components.{COMPONENT}.model.tok2vec.layers={list(recipe.encoder_layers)}")
    _train(recipe, "teacher", True, "--config", "teacher", *flags)


def learn_wording(recipe: Recipe) -> Wording:
    if not (path := recipe.work("wording.srconst")).is_file():
        trees = list(read_trees(recipe.trees("train", typed=True)))
        if lacks_spaces(recipe.code, [""]):
            wording = Wording(Segmenter.train([t.words() for t in trees], read_lines(recipe.text)))
        else:
            tokenize = tokenizer_for(recipe)
            typed = (detokenise(tree.words(), tree.tags(), recipe.code) for tree in trees)
            pairs = ((words, tokenize(text)) for words, text in typed)
            clitics = Clitics.learn(pairs, recipe.clitics).sparing_names(read_lines(recipe.text))
            wording = Wording(clitics=clitics, has_units=True)
        wording.to_container().write(path)
    return Wording.from_container(Container.read(path, *WORDING))


def label_text(recipe: Recipe, wording: Wording, jobs: int) -> None:
    """The teacher must read the text in the words that the student will."""
    text, teacher = recipe.text, recipe.work("teacher")
    if wording.segmenter:
        write_bytes(teacher / "tokenizer", wording.segmenter.tagger.to_container().to_bytes())
    elif not (text := recipe.work("text.txt")).is_file():
        tokenizer = spacy.blank(recipe.code).tokenizer
        with open_output(text) as out:
            for doc in tokenizer.pipe(read_lines(recipe.text)):
                line, (tokens, offsets, *_) = doc.text, read_tokens(doc)
                hyphens = (at - 1 for at in wording.joins(tokens, offsets))
                for cut in sorted([*wording.cuts(tokens, offsets), *hyphens], reverse=True):
                    line = f"{line[:cut]} {line[cut:]}"
                print(line, file=out)
    flags = "--int8", "--vectors", "--shard-size", "200k", "--max-words", recipe.labelled_words
    srconst(
        "parse-corpus", text, recipe.work("labelled"), "--model", teacher, *flags, "--jobs", jobs
    )


def train_student(recipe: Recipe, jobs: int) -> None:
    settings: dict[str, object] = {**_STUDENT, "learning.n_threads": jobs}
    if recipe.student_widths:
        settings["model.widths"] = list(recipe.student_widths)
    _train(
        recipe,
        "student",
        True,
        *("--config", "distilled", "--encoder", recipe.encoder, *_held_out(recipe)),
        *(
            "--paths.taught_trees",
            recipe.work("labelled"),
            "--paths.lessons",
            recipe.work("prepared"),
        ),
        *("--training.max_epochs", recipe.student_epochs, "--recipe.boundary_words", 0),
        *(f"--components.{COMPONENT}.{name}={value}" for name, value in settings.items()),
    )


def assemble(recipe: Recipe, wording: Wording) -> None:
    """The student with its wording and its sentence boundaries, in a pipeline that has no more."""
    if recipe.work("pipeline").is_dir():
        return
    student = read_parser(recipe.work("student") / COMPONENT / MODEL_FILE)
    assert isinstance(student, StudentParser)
    student.wording = wording.to_container()
    tokenizer = {"@tokenizers": "srconst.Segmenter.v1"} if wording.segmenter else {}
    nlp = spacy.blank(recipe.code, config={"nlp": {"tokenizer": tokenizer}} if tokenizer else {})
    nlp.add_pipe(COMPONENT).from_bytes(student.to_container().to_bytes())
    with atomic_folder(recipe.work("pipeline")) as folder:
        nlp.to_disk(folder)
        documents, labelled = [recipe.trees("train", typed=True)], recipe.work("labelled")
        add_boundaries(folder / COMPONENT / MODEL_FILE, documents, labelled, recipe.boundary_words)
