"""What the labels and tags of each known treebank stand for, and which treebank a tree is of.

A treebank other than Penn's has a file NAME.labels here, and NAME.rules among the head rules.
docs/treebanks.md describes the lines.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from importlib.resources import files

from ..formats.cleaning import ROOT_LABELS, split_label
from ..tree import Tree
from . import penn

_ROLES = (
    *("noun-phrases", "noun-groups", "bare-nouns"),
    *("clauses", "introduced", "predicates", "verbless", "uncut"),
)
_LEAST_KNOWN = 0.9  # of a treebank's tags. Icelandic's share many names with Japanese's.


@dataclass(eq=False)
class LabelSet:
    """`phrases`, `tags` and `functions` give each name's description."""

    name: str  # that of its head rules too
    language: str = ""
    phrases: dict[str, str] = field(default_factory=dict)
    tags: dict[str, str] = field(default_factory=dict)
    functions: dict[str, str] = field(default_factory=dict)
    universal: dict[str, str] = field(default_factory=dict)  # by tag
    noun_phrases: frozenset[str] = frozenset()
    clauses: frozenset[str] = frozenset()
    introduced: frozenset[str] = frozenset()  # a clause with its "that", "who" or "的"
    predicates: frozenset[str] = frozenset()  # the tags of words that make a clause finite
    noun_groups: frozenset[str] = frozenset()  # the phrases that hold a noun beside its modifiers
    bare_nouns: frozenset[str] = frozenset()  # phrases whose object has no node if it is one word
    verbless: frozenset[str] = frozenset()  # phrases that are predicates without a copula
    uncut: frozenset[str] = frozenset()  # phrases whose clauses `split_clauses` leaves in place

    @property
    def punctuation(self) -> frozenset[str]:
        return frozenset(tag for tag, name in self.universal.items() if name == "PUNCT")

    def kind(self, leaf: Tree) -> str:
        """A word's universal tag, or "" if its own is unknown."""
        return self.universal.get(split_label(leaf.label)[0], "")


def _read(name: str, text: str) -> LabelSet:
    found = LabelSet(name)
    for line in text.splitlines():
        match line.split():
            case ["language", code]:
                found.language = code
            case ["phrase", label, *words]:
                found.phrases[label] = " ".join(words)
            case ["function", tag, *words]:
                found.functions[tag] = " ".join(words)
            case ["tag", tag, universal, *words]:
                found.tags[tag], found.universal[tag] = " ".join(words), universal
            case [role, *labels] if role in _ROLES:
                setattr(found, role.replace("-", "_"), frozenset(labels))
            case fields:
                assert not fields or fields[0][0] == "#", f"{name}.labels: {line}"
    return found


PENN = LabelSet(
    "english",
    "en",
    penn.PHRASES,
    penn.TAGS,
    penn.FUNCTIONS,
    noun_phrases=frozenset({"NP", "WHNP"}),
    clauses=frozenset({"S", "SINV", "SQ"}),
    introduced=frozenset({"SBAR", "SBARQ"}),
)
OTHERS = tuple(
    _read(file.name.removesuffix(".labels"), file.read_text(encoding="utf-8"))
    for file in sorted(files(__name__).iterdir(), key=lambda file: file.name)
    if file.name.endswith(".labels")
)
LABEL_SETS = (PENN, *OTHERS)


def label_set_of(trees: Iterable[Tree], language: str = "") -> LabelSet | None:
    """The set that knows most of the trees' labels and tags, if it knows nearly all.

    Of sets that know equally many, as for `(NP (NN x))`, it is that of `language`, or else
    the first.
    """
    nodes = [node for tree in trees for node in tree.subtrees() if node.label not in ROOT_LABELS]
    tags = [node.label for node in nodes if node.is_leaf]
    return fitting_set(tags, [node.label for node in nodes if not node.is_leaf], language)


def fitting_set(
    tags: Collection[str], labels: Collection[str] = (), language: str = ""
) -> LabelSet | None:
    """`label_set_of` for the tags and labels themselves."""
    tags, labels = ([split_label(name)[0] for name in names] for names in (tags, labels))

    def known(x: LabelSet) -> tuple[int, int]:
        return sum(map(x.tags.__contains__, tags)), sum(map(x.phrases.__contains__, labels))

    best = max(LABEL_SETS, key=lambda x: (sum(known(x)), x.language == language))
    n_tags, n_labels = known(best)
    is_known = n_tags >= _LEAST_KNOWN * len(tags) and n_labels >= _LEAST_KNOWN * len(labels)
    return best if tags and is_known else None
