"""Lessons from the files of a teacher's trees, with its probabilities where it kept its vectors."""

from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import chain, islice, pairwise
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..jobs.shards import UPPER_LAYERS, VECTORS, vectors_path
from ..jobs.top_layers import read_top_layers
from ..parsers.constituency.inventory import Inventory
from ..parsers.student.lessons import LONGEST_SENTENCE, Lessons
from ..parsers.tagger.uptraining import ends_of_all, sentence_ends
from ..progress import progress_bar
from ..storage.container import read_file
from ..storage.files import checksum, regular_files
from ..trees import Tree, read_trees
from ..trees.heads import HeadRules, guess_head_rules
from .parser import KIND, NeuralParser
from .teaching import soft_lessons

_TREES_AT_ONCE = 5000


def gather_lessons(
    gold: Sequence[Tree],
    taught: Path | None,
    held_out: Iterable[Sequence[str]],
    rules: HeadRules | None = None,
    cache: Path | None = None,
) -> tuple[Lessons, int]:
    """The gold trees' lessons and then the teacher's, and the number of the former.

    A sentence that is gold or held out is not learned from the teacher.
    """
    teacher = find_teacher(taught) if taught else None
    rules = rules or (teacher.inventory.rules if teacher else guess_head_rules(gold))
    parts = hard_lessons(gold, rules)
    if not parts:
        raise InputError(
            f"A student needs trees of at most {LONGEST_SENTENCE} words to learn from."
        )
    known = ends_of_all(chain(held_out, (tree.words() for tree in gold)))
    if taught:
        parts += (without(each, known) for each in taught_lessons(taught, teacher, rules, cache))
        _check_labels(parts[0], parts[1:], taught)
    return Lessons.join(parts), len(parts[0])


def _check_labels(gold: Lessons, taught: Sequence[Lessons], source: Path) -> None:
    """A student of two schemes would mix them in one tree."""
    n_phrases = n_known = 0
    for each in taught:
        is_known = np.isin(each.inventory.actions.labels, gold.inventory.actions.labels)
        n_phrases += len(each["phrases"])
        n_known += is_known[each["phrases"][:, 2]].sum()
    if not n_phrases:
        raise InputError(
            f"{source} holds no phrases but the treebank's own. Use a teacher that parses."
        )
    if n_known < n_phrases / 2:
        raise InputError(
            f"{source}: most of its phrases have a label that the treebank lacks. Use a teacher"
            " that was trained on this treebank."
        )


def find_teacher(taught: Path) -> NeuralParser | None:
    """The network whose vectors `parse-corpus --vectors` kept in this folder, if it did."""
    path = taught / VECTORS / UPPER_LAYERS
    return NeuralParser.from_bytes(read_file(path, KIND), str(path)) if path.is_file() else None


def hard_lessons(trees: Sequence[Tree], rules: HeadRules) -> list[Lessons]:
    """None if all the trees are too long."""
    trees = [tree for tree in trees if len(tree.leaves()) <= LONGEST_SENTENCE]
    return [Lessons.from_trees(trees, Inventory.from_trees(trees, rules))] if trees else []


def taught_lessons(
    taught: Path, teacher: NeuralParser | None, rules: HeadRules, cache: Path | None = None
) -> Iterator[Lessons]:
    """With a teacher, `cache` is a folder that keeps each file's lessons for later runs."""
    files = regular_files(taught)
    with progress_bar("Preparing the lessons", len(files), "files", delay=1) as bar:
        for file in files:
            if teacher and vectors_path(file).is_file():
                yield from _soft(file, teacher, cache)
            else:
                trees = read_trees(file)
                while some := list(islice(trees, _TREES_AT_ONCE)):
                    yield from hard_lessons(some, rules)
            bar.update()


def _soft(shard: Path, teacher: NeuralParser, cache: Path | None) -> list[Lessons]:
    kept = cache and cache / f"{checksum([shard, shard.parent / VECTORS / UPPER_LAYERS])}.srconst"
    if kept and kept.is_file():
        return [Lessons.read(kept)]
    trees, tops = list(read_trees(shard)), read_top_layers(shard)
    if [len(tree.leaves()) for tree in trees] != list(map(len, tops)):
        raise InputError(f"{shard} does not fit its vectors. Delete it, and label the text again.")
    short = [i for i, top in enumerate(tops) if len(top) <= LONGEST_SENTENCE]
    if not short:
        return []
    lessons = soft_lessons(teacher, [trees[i] for i in short], [tops[i] for i in short])
    if kept:
        lessons.write(kept)
    return [lessons]


def without(lessons: Lessons, ends: Set[str]) -> Lessons:
    """Less the sentences that have one of these `sentence_ends`."""
    words = np.array(lessons.words, object)[lessons["types"]].tolist()
    edges = pairwise([0, *np.cumsum(lessons.sizes("words")).tolist()])
    is_kept = [ends.isdisjoint(sentence_ends(words[start:end])) for start, end in edges]
    return lessons.take(np.flatnonzero(is_kept))
