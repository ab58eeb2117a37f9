"""Two treebanks of Universal Dependencies, from a local copy or their makers' repositories."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from ..errors import InputError
from ..storage.files import format_suffix, list_files, open_output, read_lines
from ..trees.formats.conllu import parse_lines, parse_to_conllu
from ..trees.heads import load_head_rules
from .manifests import SPLITS, read_manifest, read_upstreams
from .preparing import sample_corpus
from .sample import keeps_real_splits, stand_in_origin, warn_of_sample
from .sources import Sources, data_folder, fetch
from .transfer import UnavailableError

# The treebanks with a manifest, and each one's address, with {} for the split.
TREEBANKS = {
    name: read_manifest(name)[0].addresses[0].replace("-dev.", "-{}.")
    for name in ("en_ewt", "zh_gsd")
}


def prepare_treebank(name: str, out: str | Path, sources: Sources | None = None) -> dict[str, int]:
    """Write `train.conllu`, `dev.conllu`, `test.conllu` and `source.txt`, and count the trees.

    A local copy may be of any treebank. There are no counts if nothing was written, which is when
    the sample would have replaced real splits.
    """
    lines: dict[str, Iterable[str]]
    sources, paths = sources or Sources(), {split: Path(out, f"{split}.conllu") for split in SPLITS}
    try:
        files = _find(name, sources)
        lines = {split: read_lines(file) for split, file in files.items()}
        origin = f"{name}, from {files['train'].parent}"
    except UnavailableError as error:
        if not sources.or_sample:
            raise
        if keeps_real_splits([*paths.values()], error):
            return {}
        warn_of_sample(f"THE TREEBANK {name}", error)
        files = {split: Path(f"sample.{split}") for split in SPLITS}
        lines = {split: _sample_lines(split) for split in SPLITS}
        origin = stand_in_origin(name)
    counts = {}
    with ExitStack() as outputs:  # no file appears unless all do
        for split in SPLITS:
            text = list(lines[split])
            counts[split] = sum(1 for _ in parse_lines(text, str(files[split])))
            if not counts[split]:
                raise InputError(f"{files[split]}: there are no {split} trees")
            stream = outputs.enter_context(open_output(paths[split]))
            stream.writelines(f"{line}\n" for line in text)
        print(origin, file=outputs.enter_context(open_output(Path(out, "source.txt"))))
    return counts


def _find(name: str, sources: Sources) -> dict[str, Path]:
    data = data_folder()
    if sources.folder:
        found = _splits_in(sources.folder, name) or _splits_in(sources.folder, "")
        if not found:
            raise InputError(
                f"{sources.folder} must hold one file each whose name ends in train.conllu,"
                " dev.conllu and test.conllu."
            )
        return found
    if data and Path(data, "ud").is_dir() and (found := _splits_in(Path(data, "ud"), name)):
        return found
    if name not in TREEBANKS:
        raise InputError(
            f"Only {' and '.join(TREEBANKS)} are downloaded. Give your copy of {name} as --source."
        )
    [upstream], folder = read_upstreams(name), sources.downloads / name
    fetch(upstream, folder, sources)
    return {document.split: folder / document.name for document in upstream.documents}


def _splits_in(folder: Path, name: str) -> dict[str, Path]:
    files = [f for f in list_files(folder) if format_suffix(f) == ".conllu" and name in f.name]
    found = {split: [f for f in files if f"{split}.conllu" in f.name.lower()] for split in SPLITS}
    is_clear = all(len(paths) == 1 for paths in found.values())
    return {split: paths[0] for split, paths in found.items()} if is_clear else {}


def _sample_lines(split: str) -> Iterator[str]:
    sample, rules = sample_corpus(), load_head_rules("english")
    for tree in sample.read(sample.files[split][0]):
        yield from parse_to_conllu(tree.words(), rules.mark(tree).to_parse()).splitlines()
