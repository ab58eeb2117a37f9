"""Finds the best source of a corpus, and writes its three splits as clean trees."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..progress import progress_bar
from ..storage.files import list_files, open_output
from ..text.detokenising import UNSPACED
from ..text.multiwords import Tokenize
from ..trees import Tree, read_trees
from . import download, licensed
from .craft import read_craft
from .download import UnavailableError
from .languages import LANGUAGES, TYPED, as_typed, read_published, without
from .manifests import SPLITS, Document, read_manifest, read_upstreams
from .masc import LDC_DOCUMENTS, read_masc
from .mending import mend
from .sample import keeps_real_splits, sample_file, warn_of_sample
from .sinica import read_sinica
from .sources import Sources, data_folder, fetch

logger = logging.getLogger(__name__)

_read_clean = partial(read_trees, keep_marks=True)

# The corpora that are downloaded. Each has a NAME.manifest, and a reader for its files.
_READERS: dict[str, Callable[..., Iterator[Tree]]] = {
    "craft": read_craft,
    "masc": read_masc,
    "sinica": read_sinica,
    "keyaki": _read_clean,
    "icepahc": _read_clean,
    **dict.fromkeys(LANGUAGES, read_published),
}
_PARTS = {"english": ("masc", "craft")}
_MENDED = {"masc-mended": ("masc",), "english-mended": ("masc", "craft")}
_TYPED = {name + TYPED: name for name in LANGUAGES}
CORPORA = (*_READERS, *_PARTS, *licensed.LAYOUTS, "sample", *_MENDED, *_TYPED)

_Entries = Callable[[str], Iterable[str]]  # for a split's name, the text of each of its trees


class Corpus(NamedTuple):
    origin: str
    files: dict[str, list[Path]]
    read: Callable[..., Iterator[Tree]]
    is_one_file: bool = False  # which `read` cuts, given the split too

    def trees(self, split: str) -> Iterator[Tree]:
        read = partial(self.read, split=split) if self.is_one_file else self.read
        return chain.from_iterable(map(read, self.files[split]))


def prepare_corpus(
    name: str,
    out: str | Path,
    sources: Sources | None = None,
    limit: int | None = None,
    tokenizer: Callable[[str], Tokenize] | None = None,
) -> dict[str, int]:
    """Write `train.mrg`, `dev.mrg`, `test.mrg` and `source.txt`, and count each split's trees.

    `limit` keeps only so many training trees. There are no counts if nothing was written,
    which is when the sample would have replaced real splits. A `-typed` corpus needs `tokenizer`,
    which gives the tokenizer for a language's code.
    """
    if name not in CORPORA:
        raise InputError(f"unknown corpus {name!r}: choose from {', '.join(CORPORA)}")
    sources = sources or Sources()
    published = _TYPED.get(name, name)
    language = LANGUAGES.get(published)
    tokenize = None  # without spaces, a segmenter finds the treebank's own words
    if language and name in _TYPED and language not in UNSPACED:
        if tokenizer is None:
            raise InputError(f"{name} is cut by a tokenizer. Give one, or use `srconst corpus`.")
        tokenize = tokenizer(language)

    def read(parts: list[Corpus], *splits: str) -> Iterator[Tree]:
        return chain.from_iterable(part.trees(split) for split in splits for part in parts)

    def trees(parts: list[Corpus], split: str) -> Iterator[str]:
        found = read(parts, split)
        if language and split == "train":
            found = without(found, read(parts, "dev", "test"))
        found = islice(found, limit if split == "train" else None)
        if tokenize:
            found = as_typed(found, tokenize)
        return (
            tree.to_string(functions=name in _MENDED or bool(language)) + "\n" for tree in found
        )

    def find() -> tuple[str, _Entries]:
        parts = _parts(published, sources)
        return "\n".join(part.origin for part in parts), partial(trees, parts)

    stand_in = partial(trees, [sample_corpus()]) if sources.or_sample else None
    return write_splits(name, out, ".mrg", find, stand_in)


def write_splits(
    name: str,
    out: str | Path,
    suffix: str,
    find: Callable[[], tuple[str, _Entries]],
    stand_in: _Entries | None,
) -> dict[str, int]:
    """`find` gives the corpus's origin and its trees, unless it cannot be had."""
    paths = {split: Path(out, split + suffix) for split in SPLITS}
    try:
        origin, entries = find()
    except UnavailableError as error:
        if not stand_in:
            raise
        if keeps_real_splits([*paths.values()], error):
            return {}
        warn_of_sample(f"THE CORPUS {name}", error)
        origin, entries = f"THE TINY SAMPLE, because {name} could not be had", stand_in
    counts = dict.fromkeys(SPLITS, 0)
    with ExitStack() as outputs:  # no file appears unless all do
        for split, path in paths.items():
            stream = outputs.enter_context(open_output(path))
            for entry in progress_bar(str(path), 0, "trees", items=entries(split)):
                stream.write(entry)
                counts[split] += 1
            if not counts[split]:
                raise InputError(f"{origin}: there are no {split} trees")
        outputs.enter_context(open_output(Path(out, "source.txt"))).write(f"{origin}\n")
    return counts


def original_documents(
    name: str, split: str, sources: Sources | None = None
) -> dict[str, list[Tree]]:
    """The trees of each of the makers' documents, by its name. They are not mended."""
    corpus = _find(name, sources or Sources(), converted=False)
    return {path.stem: list(corpus.read(path)) for path in corpus.files[split]}


def _parts(name: str, sources: Sources) -> list[Corpus]:
    if name not in _MENDED:
        return [_find(part, sources) for part in _PARTS.get(name, [name])]
    # Only the makers' files have the function tags.
    masc, *others = (_find(part, sources, converted=False) for part in _MENDED[name])
    # No model learns from the LDC's texts, and probabilities are fitted to dev. Test stays whole.
    for split in ("train", "dev"):
        masc.files[split] = [path for path in masc.files[split] if path.stem not in LDC_DOCUMENTS]
    # All of CRAFT would make biomedical prose half of the words. Dev and test are MASC's alone.
    return [_mended(masc, SPLITS, 1), *(_mended(part, ["train"], 2) for part in others)]


def _mended(corpus: Corpus, splits: Sequence[str], step: int) -> Corpus:
    """Every `step`th tree of each file of these splits."""
    files = {split: paths if split in splits else [] for split, paths in corpus.files.items()}
    return Corpus(
        f"{corpus.origin}, mended",
        files,
        lambda path: map(mend, islice(corpus.read(path), 0, None, step)),
    )


def _find(name: str, sources: Sources, converted: bool = True) -> Corpus:
    if name == "sample":
        return sample_corpus()
    if name in licensed.LAYOUTS:
        return licensed_corpus(name, sources)
    data = data_folder()
    root = sources.folder or data
    if root and converted:
        for folder in (root / "treebanks", root):
            files = {split: [folder / f"{name}.{split}.mrg"] for split in SPLITS}
            if all(paths[0].is_file() for paths in files.values()):
                return Corpus(f"{name}, from {folder}", files, _read_clean)
    if root:
        for folder in (root / "original" / name, root / name):
            if folder.is_dir():
                return _original(name, folder)
    folder = sources.downloads / name
    if root and (archive := root / "languages" / f"{name}.tar.xz").is_file():
        download.unpack_file(archive, read_manifest(name), folder)
        return _original(name, folder)
    if sources.folder:
        return _original(name, sources.folder)
    if data:
        logger.warning(f"SRCONST_DATA is {data}, but {name} is not there.")
    for upstream in read_upstreams(name):
        fetch(upstream, folder, sources)
    return _original(name, folder)


def _original(name: str, folder: Path) -> Corpus:
    """The makers' files, anywhere below `folder`: a clone holds several under each name."""
    by_stem = defaultdict(list)
    for path in list_files(folder):
        by_stem[path.stem].append(path)
    files: dict[str, list[Path]] = {split: [] for split in SPLITS}
    documents = read_manifest(name)
    is_one_file = documents[0].split not in SPLITS
    for document in documents:
        path = _verified(document, by_stem[Path(document.name).stem], folder)
        for split in SPLITS if is_one_file else [document.split]:
            files[split].append(path)
    origin = f"{name}, from its makers' files in {folder}"
    return Corpus(origin, files, _READERS[name], is_one_file)


def _verified(document: Document, candidates: Sequence[Path], folder: Path) -> Path:
    if not candidates:
        raise InputError(f"{folder} lacks {document.name}. It must hold the whole corpus.")
    for path in candidates:
        if download.is_intact(path, document):
            return path
    likeliest = max(candidates, key=lambda path: path.name == document.name)
    raise InputError(
        f"{likeliest}: the checksum is not {document.checksum}, so the file is damaged or of "
        f"another release. The right one is {download.UPSTREAM}/{document.address}"
    )


def licensed_corpus(name: str, sources: Sources) -> Corpus:
    if sources.folder is None:
        raise InputError(f"{name} needs an LDC licence. Give the folder of your copy as --source.")

    read = partial(_read_clean, encoding=sources.encoding, on_error=sources.on_error)
    files = licensed.split_files(name, sources.folder, sources.paper)
    sizes = ", ".join(f"{len(paths)} {split}" for split, paths in files.items())
    return Corpus(f"{name}, from {sources.folder} (files: {sizes})", files, read)


def sample_corpus() -> Corpus:
    files = {split: [sample_file(f"sample.{split}.mrg")] for split in SPLITS}
    return Corpus("the tiny sample", files, _read_clean)
