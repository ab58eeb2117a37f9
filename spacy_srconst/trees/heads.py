"""Head rules: which child heads each phrase. docs/treebanks.md describes their file format."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, SrconstError
from ..storage.files import read_lines
from .label_sets import LABEL_SETS, label_set_of
from .parse import NO_HEAD, Parse
from .tree import Tree

VERSION = 1
BUILT_IN = {x.name: x.name for x in LABEL_SETS} | {"default": "default", "marked": "default"}
_SEARCHES = ("left", "right", "left-any", "right-any", "like")
_ANY_LABEL = "*"
GUESS_FROM = 2000  # trees


class _Rule(NamedTuple):
    search: str
    wanted: tuple[str, ...]


class HeadRules:
    """For each label, searches that are tried in turn until one finds a child."""

    def __init__(self, lines: Iterable[str], name: str = "head rules") -> None:
        self.name = name
        self._lines: list[str] = []
        self._rules: dict[str, list[_Rule]] = {}
        self._tags: dict[str, set[str]] = {"punctuation": set(), "avoid": set()}
        for number, line in enumerate(lines, 1):
            try:
                self._add(line.split())
            except InputError as error:
                raise InputError(f"{name}, line {number}: {error}") from None
            self._lines.append(line)
        if not self._rules:
            raise InputError(
                f"{name}: there are no head rules. Write lines such as: VP left VBD VP"
            )
        self._choose = lru_cache(maxsize=1 << 16)(self._search)

    def _add(self, fields: list[str]) -> None:
        if not fields or fields[0].startswith("#"):
            return
        first, *rest = fields
        if first == "version":
            if rest != [str(VERSION)]:
                raise InputError(f"only version {VERSION} can be read. Upgrade spacy-srconst.")
        elif first in self._tags:
            self._tags[first].update(rest)
        elif not rest or rest[0].lower() not in _SEARCHES:
            found = repr(rest[0][:40]) if rest else "nothing"
            raise InputError(
                f"after the label {first[:40]!r} must come one of {', '.join(_SEARCHES)}, "
                f"but there is {found}. A rule looks like this: VP left VBD VP"
            )
        else:
            for label in first.split("|"):
                self._rules.setdefault(label, []).append(_Rule(rest[0].lower(), tuple(rest[1:])))

    @classmethod
    def from_text(cls, text: str, name: str = "head rules") -> "HeadRules":
        return cls(text.splitlines(), name)

    def to_text(self) -> str:
        return "\n".join(self._lines) + "\n"

    def __reduce__(self) -> tuple[type, tuple[list[str], str]]:
        return HeadRules, (self._lines, self.name)

    def mark(self, tree: Tree) -> Tree:
        """Set `head_child` wherever it is not set, and return the same tree."""
        wordless: set[int] = set()  # nodes over nothing but punctuation
        for node in reversed(list(tree.subtrees())):
            children = node.children
            if node.word is not None:
                if self.is_punctuation(node.label, node.word):
                    wordless.add(id(node))
                continue
            are_wordless = [id(child) in wordless for child in children]
            if all(are_wordless):
                wordless.add(id(node))
            if node.head_child is None and children:
                labels = [child.label for child in children]
                node.head_child = self.head_child(node.label, labels, are_wordless)
        return tree

    def mark_parse(self, words: Sequence[str], parse: Parse) -> Parse:
        return self.mark(Tree.from_parse(words, parse)).to_parse()._replace(score=parse.score)

    def is_punctuation(self, tag: str, word: str) -> bool:
        tags = self._tags["punctuation"]
        return tag in tags if tags else _is_punctuation(word)

    def head_child(self, parent: str, labels: Sequence[str], wordless: Sequence[bool]) -> int:
        """Which of these children is the head. The `wordless` cover nothing but punctuation."""
        places = [i for i in range(len(labels)) if not wordless[i]] or list(range(len(labels)))
        places = [i for i in places if labels[i] not in self._tags["avoid"]] or places
        return places[self._choose(parent, tuple([labels[i] for i in places]))]

    def _search(self, parent: str, labels: tuple[str, ...]) -> int:
        rules = self._rules.get(parent) or self._rules.get(_ANY_LABEL) or [_Rule("left", ())]
        for search, wanted in rules:
            order = range(len(labels))[:: -1 if search.startswith("right") else 1]
            if search == "like":
                found = _resembling(parent, labels)
            elif not wanted:
                found = order[0]
            else:
                groups = [wanted] if search.endswith("-any") else [(label,) for label in wanted]
                found = next((i for g in groups for i in order if _matches(labels[i], g)), None)
            if found is not None:
                return found
        return order[0]


def _matches(label: str, wanted: Sequence[str]) -> bool:
    return any(label == w or (w.endswith("*") and label.startswith(w[:-1])) for w in wanted)


def _resembling(parent: str, labels: Sequence[str]) -> int | None:
    """Most treebanks name a phrase after its head: NP over NN, VP over VBD, PP over P."""
    initial = parent[:1].upper()
    if initial == "S":  # a sentence is named after no part of speech
        return None
    alike = [i for i, label in enumerate(labels) if label[:1].upper() == initial]
    words = [i for i in alike if labels[i] != parent]
    if words:
        return words[-1 if initial == "N" else 0]  # compound nouns mostly end in their head
    return alike[0] if alike else None


def _is_punctuation(word: str) -> bool:
    return not word.isalnum() and all(
        character in "`|~" or unicodedata.category(character)[0] == "P" for character in word
    )


def load_head_rules(name_or_path: str | Path) -> HeadRules:
    """The built-in rules of a name, such as "english", "ctb" or "default", or those in a file."""
    if isinstance(name_or_path, str) and name_or_path in BUILT_IN:
        return _built_in(BUILT_IN[name_or_path])
    if not Path(name_or_path).is_file():
        raise InputError(
            f"no head rules {str(name_or_path)!r}: give a file, or one of {', '.join(BUILT_IN)}"
        )
    return HeadRules(read_lines(name_or_path), str(name_or_path))


@cache
def _built_in(name: str) -> HeadRules:
    resource = files(__package__) / "head_rules" / f"{name}.rules"
    return HeadRules.from_text(resource.read_text(encoding="utf-8"), name)


def guess_head_rules(trees: Iterable[Tree]) -> HeadRules:
    """The built-in rules that know the labels and tags of the first trees, or else the default."""
    trees = list(islice(trees, GUESS_FROM))
    if labels := label_set_of(trees):
        return load_head_rules(labels.name)
    # Many treebanks follow one of these two loosely.
    sample = [node for tree in trees for node in tree.subtrees()]
    phrases = [node.label for node in sample if node.children and node.parent is not None]
    tags = [node.label for node in sample if node.is_leaf]
    best, best_share = load_head_rules("default"), 0.7
    for rules in map(load_head_rules, ("english", "ctb")):
        known = set(rules._rules).union(
            *rules._tags.values(),
            *(rule.wanted for group in rules._rules.values() for rule in group),
        )
        share = min(sum(map(known.__contains__, xs)) / max(len(xs), 1) for xs in (phrases, tags))
        if share > best_share:
            best, best_share = rules, share
    return best


def dependencies(parse: Parse) -> list[int]:
    """For each word the word it depends on, or -1 for the root. Every phrase must have its head.

    Where several phrases stand under the root, the first one's head governs the others'.
    """
    heads = [NO_HEAD] * len(parse.tags)
    enclosing: list[tuple[int, int]] = []  # (end, head) of the open phrases
    phrases = parse.phrases()
    phrase = next(phrases, None)
    root = parse.spans[2] if parse.labels else 0
    for position in range(len(heads)):
        while enclosing and enclosing[-1][0] <= position:
            enclosing.pop()
        governor = enclosing[-1][1] if enclosing else root
        while phrase is not None and phrase[1] == position:
            label, start, end, head = phrase
            if not start <= head < end:
                raise SrconstError(f"the phrase {label} has no head: apply head rules first")
            if head != governor:
                heads[head] = governor
            enclosing.append((end, head))
            governor = head
            phrase = next(phrases, None)
        if position != governor:
            heads[position] = governor
    return heads
