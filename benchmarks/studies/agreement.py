"""How closely students follow their teacher on each kind of text, where none has learned from it.

    python -m benchmarks.studies.agreement corpus/teacher-text.txt bundled@fast bundled

The teacher parses paragraphs from beyond the labelled part of its text, and its trees are taken as
gold. A paragraph that is in no source is one that was changed to what users type. The text
has its easier paragraphs last, so compare students only on the same part of it.
"""

import argparse
from collections import Counter, defaultdict
from pathlib import Path

from benchmarks.lib import pipelines
from benchmarks.lib.scoring import BRACKETS
from benchmarks.lib.tables import markdown
from benchmarks.lib.timing import Sentence
from spacy_srconst.cli.counting import amount
from spacy_srconst.corpora import Sources
from spacy_srconst.corpora.overlap import HeldOut
from spacy_srconst.corpora.teacher_text import KINDS, gather
from spacy_srconst.doc import storage
from spacy_srconst.evaluation import score_parses
from spacy_srconst.inference.loading import load_pipeline
from spacy_srconst.jobs.parsing import count_words
from spacy_srconst.storage.files import read_lines

CHANGED = "typed casually"


def kinds_of_paragraphs(downloads: Path) -> dict[int, str]:
    """By each paragraph's hash."""
    kinds = gather(Sources(downloads=downloads), HeldOut([]))
    return {hash(text): kind for kind, paragraphs in kinds.items() for _, text in paragraphs}


def unlabelled_samples(text: Path, skip: int, size: int, downloads: Path) -> dict[str, list[str]]:
    """Paragraphs of each kind, up to `size` words, from after the first `skip` words."""
    kinds, samples, sizes = kinds_of_paragraphs(downloads), defaultdict(list), Counter()
    for paragraph in read_lines(text):
        kind = kinds.get(hash(paragraph), CHANGED)
        if skip > 0:
            skip -= count_words(paragraph)
        elif sizes[kind] < size:
            samples[kind].append(paragraph)
            sizes[kind] += count_words(paragraph)
    return {kind: samples[kind] for kind in (*KINDS, CHANGED) if kind in samples}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("text", type=Path, help="from `srconst text teacher`")
    add("models", nargs="+", help=pipelines.HELP)
    add("--teacher", default="transformer")
    add("--labelled-words", type=amount, default="10M", help="how many the students learned from")
    add("--words", type=amount, default="8k", help="of each kind")
    add("--downloads", type=Path, default="downloads", help="where the text's sources are kept")
    options = parser.parse_args()
    students = [pipelines.PipelineChoice.read(name).load() for name in options.models]
    teacher, rows = load_pipeline(options.teacher, int8=True), []
    samples = unlabelled_samples(
        options.text, options.labelled_words, options.words, options.downloads
    )
    for kind, texts in samples.items():
        records = [record for doc in teacher.pipe(texts) for record in storage.load(doc)]
        sentences = [Sentence(list(record.words)) for record in records]
        gold = [record.parses[0] for record in records]
        scores = (score_parses(gold, pipelines.parse(nlp, sentences), BRACKETS) for nlp in students)
        rows.append([kind, len(gold), *(f"{each.f1:.1f}" for each in scores)])
    print(markdown(["kind of text", "sentences", *options.models], rows))


if __name__ == "__main__":
    main()
