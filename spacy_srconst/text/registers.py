"""Gold trees of edited prose, changed into what users also bring: speech, headlines, old tokens.

Each change keeps the tree right for its new words, so a parser can learn from both.
"""

from collections.abc import Iterator
from random import Random

from ..trees import ROOT, Tree
from ..trees.editing import PUNCTUATION, adopt, content, labels, lower_words, place
from ..trees.formats.cleaning import prune

_UNSPOKEN = PUNCTUATION | {"HYPH", "NFP"}
_FILLERS = ("uh", "um", "er")
_RESTARTED = {"S": 6, "SQ": 6, "SBARQ": 6, "SBAR": 2, "VP": 1, "PP": 1, "NP": 1}  # how readily
_ARTICLES = {"a", "an", "the"}
_AUXILIARIES = {"is", "are", "am", "'s", "'re", "'m", "has", "have", "'ve", "does", "do"}
_LONGEST_HEADLINE = 12  # words


def drop_punctuation(tree: Tree) -> None:
    """As a transcript has it. A tree of nothing else stays as it is."""
    if not _UNSPOKEN.issuperset(tree.tags()):
        prune(tree, lambda node: node.is_leaf and node.label in _UNSPOKEN)


def space_dashes(tree: Tree) -> None:
    """Each dash as most keyboards give it: a hyphen between spaces."""
    for leaf in tree.subtrees(":"):
        if leaf.word in ("--", "---", "—", "–"):
            leaf.word = "-"


def add_repair(tree: Tree, random: Random) -> None:
    """The speaker begins a phrase, may hesitate, and begins it again."""
    phrases = [
        phrase
        for phrase in tree.phrases()
        if phrase.label in _RESTARTED
        and len(phrase.words()) > 1
        and all(tag not in _UNSPOKEN for tag in phrase.tags()[:2])
        and _can_hold_repair(phrase)
    ]
    if not phrases or "EDITED" in labels(tree.phrases()):
        return
    [phrase] = random.choices(phrases, [_RESTARTED[each.label] for each in phrases])
    attempt = phrase.copy()
    leaves = attempt.leaves()
    said = min(random.choice((1, 1, 2, 2, 3, 3, 4)), len(leaves) - 1)
    unsaid = {id(leaf) for leaf in leaves[said:]}
    prune(attempt, lambda node: id(node) in unsaid)
    if attempt.label.startswith("S") and len(attempt) == 1:
        attempt = attempt[0]
    added = [Tree("EDITED", [attempt])]
    if random.random() < 0.5:
        tag, word = random.choice(((",", ","), (":", "--"), (":", "-")))
        added.append(Tree(tag, word=word))
    if random.random() < 0.35:
        added.append(Tree("INTJ", [Tree("UH", word=random.choice(_FILLERS))]))
    first = phrase.leaves()[0]
    if first.label not in ("NNP", "NNPS") and first.word != "I":
        first.word = str(first.word).lower()
    # As in Switchboard, a clause holds its own false start, and a phrase's is its sister.
    parent, index = (phrase, 0) if phrase.label in ("S", "SQ", "SBARQ") else place(phrase)
    adopt(parent, [*parent[:index], *added, *parent[index:]])


def _can_hold_repair(phrase: Tree) -> bool:
    """A phrase that opens another is begun again only with it."""
    parent, index = place(phrase)
    return index > 0 or (parent.parent is None and phrase.label in ("S", "SQ", "SBARQ"))


def headlines(tree: Tree, random: Random) -> Iterator[Tree]:
    """Its short clauses in the present tense, without articles, and mostly in title case."""
    for clause in tree.subtrees("S"):
        if labels(content(clause)) != ["NP", "VP"]:
            continue
        subject, predicate = content(clause)
        is_present = predicate[0].label in ("VBZ", "VBP") and len(predicate) > 1
        if not is_present or lower_words(predicate)[0] in _AUXILIARIES:
            continue
        if not any(tag.startswith("NN") for tag in subject.tags()):
            continue
        headline = Tree(ROOT, [Tree("S", [subject.copy(), predicate.copy()])])
        prune(headline, lambda node: node.label == "DT" and lower_words(node)[0] in _ARTICLES)
        if len(headline.words()) <= _LONGEST_HEADLINE and _UNSPOKEN.isdisjoint(headline.tags()):
            for leaf in headline.leaves()[: None if random.random() < 0.7 else 1]:
                word = str(leaf.word)
                leaf.word = word[0].upper() + word[1:] if word.isascii() and word != "n't" else word
            yield headline


def tokenise_as_penn(tree: Tree) -> None:
    """As the first Penn Treebank has it: hyphenated words are whole, and quotes are `` and ''."""
    for leaf in tree.leaves():
        if leaf.word in ('"', "“", "”") and leaf.label in ("``", "''"):
            leaf.word = leaf.label
    for phrase in reversed(tree.phrases()):
        _join_hyphens(phrase)


def _join_hyphens(phrase: Tree) -> None:
    children: list[Tree] = []
    for child in phrase:
        children.append(child)
        last = children[-3:]
        if len(last) == 3 and last[1].word == "-" and last[1].label == "HYPH":
            words = [node.words() for node in last]
            if all(len(each) == 1 for each in words):
                children[-3:] = [Tree(child.tags()[0], word="".join(each[0] for each in words))]
    if len(children) == len(phrase):
        return
    adopt(phrase, children)
    parent, index = place(phrase)
    if len(phrase) == 1 and phrase.label in ("ADJP", "NML") and parent.label in ("NP", "NML"):
        # One word before a noun has no phrase of its own, and is an adjective unless it is a name.
        word = phrase[0]
        if index < len(parent) - 1 and not word.label.startswith("NNP"):
            word.label = "JJ"
        adopt(parent, [*parent[:index], word, *parent[index + 1 :]])
