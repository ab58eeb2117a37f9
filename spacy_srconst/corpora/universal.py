"""Two treebanks of Universal Dependencies, from a local copy or their makers' repositories."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from ..errors import InputError
from ..storage.files import atomic_path, format_suffix, list_files, open_output, read_lines
from ..trees.formats.conllu import parse_lines, parse_to_conllu
from ..trees.heads import load_head_rules
from . import download
from .manifests import SPLITS
from .preparing import Sources, sample_corpus, warn_of_sample

# Each is a release's address, with {} for the split.
TREEBANKS = {
    "en_ewt": "UniversalDependencies/UD_English-EWT/r2.16/en_ewt-ud-{}.conllu",
    "zh_gsd": "UniversalDependencies/UD_Chinese-GSD/r1.4/zh-ud-{}.conllu",
}


def prepare_treebank(name: str, out: str | Path, sources: Sources | None = None) -> dict[str, int]:
    """Write `train.conllu`, `dev.conllu`, `test.conllu` and `source.txt`, and count the trees.

    A local copy may be of any treebank.
    """
    lines: dict[str, Iterable[str]]
    try:
        files = _find(name, sources or Sources())
        lines = {split: read_lines(file) for split, file in files.items()}
        origin = f"{name}, from {files['train'].parent}"
    except download.UnavailableError as error:
        warn_of_sample(name, error)
        files = {split: Path(f"sample.{split}") for split in SPLITS}
        lines = {split: _sample_lines(split) for split in SPLITS}
        origin = f"THE TINY SAMPLE, because {name} could not be had"
    counts = {}
    with ExitStack() as outputs:  # no file appears unless all do
        for split in SPLITS:
            text = list(lines[split])
            counts[split] = sum(1 for _ in parse_lines(text, str(files[split])))
            if not counts[split]:
                raise InputError(f"{files[split]}: there are no {split} trees")
            stream = outputs.enter_context(open_output(Path(out, f"{split}.conllu")))
            stream.writelines(f"{line}\n" for line in text)
        print(origin, file=outputs.enter_context(open_output(Path(out, "source.txt"))))
    return counts


def _find(name: str, sources: Sources) -> dict[str, Path]:
    data = os.environ.get("SRCONST_DATA", "").strip()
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
    files = {split: sources.downloads / name / f"{name}-ud-{split}.conllu" for split in SPLITS}
    for split, file in files.items():
        if not file.is_file():
            _download(TREEBANKS[name].format(split), file, sources)
    return files


def _splits_in(folder: Path, name: str) -> dict[str, Path]:
    files = [f for f in list_files(folder) if format_suffix(f) == ".conllu" and name in f.name]
    found = {split: [f for f in files if f"{split}.conllu" in f.name.lower()] for split in SPLITS}
    is_clear = all(len(paths) == 1 for paths in found.values())
    return {split: paths[0] for split, paths in found.items()} if is_clear else {}


def _download(address: str, file: Path, sources: Sources) -> None:
    if sources.offline:
        raise download.UnavailableError("downloading is turned off")
    url = f"{(sources.mirror or download.UPSTREAM).rstrip('/')}/{address}"
    if not url.startswith(("http://", "https://")):
        raise InputError(f"the mirror {sources.mirror!r} must start with http:// or https://")
    if (content := download.get(url, ())) is None:
        raise download.UnavailableError(f"{url}: not found")
    text = content.decode(errors="replace").split("\n")
    if len(content) >= download.MAX_BYTES or not list(parse_lines(text, url)):
        raise InputError(f"{url} is empty or too large, and was not kept. Try another mirror.")
    with atomic_path(file) as temporary:
        temporary.write_bytes(content)


def _sample_lines(split: str) -> Iterator[str]:
    sample, rules = sample_corpus(), load_head_rules("english")
    for tree in sample.read(sample.files[split][0]):
        yield from parse_to_conllu(tree.words(), rules.mark(tree).to_parse()).splitlines()
