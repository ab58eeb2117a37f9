"""The MASC treebank of general American English, from its makers' working copy."""

from collections.abc import Iterator
from pathlib import Path

from ..trees import ROOT, Tree
from ..trees.formats.cleaning import ROOT_LABELS, TRACE, prune
from ..trees.formats.treebank import read_unpruned_trees
from .craft import dissolve

# fmt: off
_PUNCTUATION = {",", ".", ":", "``", "''", "-LRB-", "-RRB-", "HYPH"}
_TAGS = _PUNCTUATION | {
    "$", "ADD", "AFX", "CC", "CD", "DT", "EX", "FW", "GW", "IN", "JJ", "JJR", "JJS", "LS", "MD",
    "NFP", "NN", "NNP", "NNPS", "NNS", "PDT", "POS", "PRP", "PRP$", "RB", "RBR", "RBS", "RP", "SYM",
    "TO", "UH", "VB", "VBD", "VBG", "VBN", "VBP", "VBZ", "WDT", "WP", "WP$", "WRB", "XX",
}
_LABELS = {
    "ADJP", "ADVP", "CONJP", "EDITED", "FRAG", "INTJ", "LST", "NAC", "NML", "NP", "PP", "PRN",
    "PRT", "QP", "RRC", "S", "SBAR", "SBARQ", "SINV", "SQ", "UCP", "VP", "WHADJP", "WHADVP", "WHNP",
    "WHPP", "X",
}
# fmt: on
_MARKUP = ("SU", "CODE")
# Most of the text's own brackets stand among the markup.
_BRACKETS = {
    "(": ("-LRB-", "("),
    ")": ("-RRB-", ")"),
    "<bracket>": ("-LRB-", "["),
    "<$$bracket>": ("-RRB-", "]"),
    "<curly>": ("-LRB-", "{"),
    "<$$curly>": ("-RRB-", "}"),
}
_SPELLINGS = {"$$": "/", "XTILDE": "~", "RSQUO": "'", "&#39;": "'", "&#8217;": "'"}
_TAG_SPELLINGS = {"-LSB-": "-LRB-", "-RSB-": "-RRB-"}
# Newswire that MASC took from corpora of the LDC, whose terms are not MASC's own.
LDC_DOCUMENTS = frozenset(
    {
        *("20000410_nyt-NEW", "20000415_apw_eng-NEW", "20000419_apw_eng-NEW", "20000424_nyt-NEW"),
        *("A1.E1-NEW", "A1.E2-NEW", "20020731-nyt"),
        *(f"NYTnewswire{number}" for number in range(1, 10)),
    }
)


def read_masc(path: Path) -> Iterator[Tree]:
    """The trees that are sound after repair. The others, a few dozen in all, are left out."""
    for tree in read_unpruned_trees(path, on_error=lambda error: None):
        _repair_leaves(tree)
        prune(tree, lambda node: node.is_leaf and node.label in (TRACE, *_MARKUP))
        _pair_quotes(tree.leaves())
        dissolve(tree, {"REF", "EQUA", *ROOT_LABELS})
        for leaf in tree.subtrees("TO"):
            if leaf.parent is not None and leaf.parent.label in ("PP", "WHPP"):
                leaf.label = "IN"
        if _PUNCTUATION.issuperset(tree.tags()):
            continue
        phrase = tree[0] if len(tree) == 1 and not tree[0].is_leaf else Tree("FRAG", tree.children)
        if all(node.label in (_TAGS if node.is_leaf else _LABELS) for node in phrase.subtrees()):
            yield Tree(ROOT, [phrase])


def _repair_leaves(tree: Tree) -> None:
    for leaf in tree.leaves():
        tag, word = _TAG_SPELLINGS.get(leaf.label, leaf.label), str(leaf.word)
        if tag in _MARKUP and word in _BRACKETS:
            tag, word = _BRACKETS[word]
        elif tag == "POS":
            word = word.replace("?", "'")
        for written, meant in _SPELLINGS.items():
            word = word.replace(written, meant)
        leaf.label, leaf.word = tag, word


def _pair_quotes(leaves: list[Tree]) -> None:
    """Undirected quotes open and close in turn. An odd one that ends the sentence closes."""
    quotes = [leaf for leaf in leaves if leaf.label in ('"', "'")]
    is_open = len(quotes) % 2 == 1 and quotes[-1] is leaves[-1]
    for quote in quotes:
        is_open = not is_open
        quote.label = "``" if is_open else "''"
