"""From a treebank's tags to the universal ones (UPOS) of Universal Dependencies 2.

For English, `BY_WORD.get((tag, word.lower())) or BY_TAG.get(tag, "")` needs no tree.
`tags_in_tree` does better with one: "have" is AUX only before a verb phrase, and "after" SCONJ only
before a clause.
"""

from collections.abc import Collection, Sequence

from ..trees import Parse, Tree
from ..trees.label_sets import OTHERS

BY_TAG = {
    tag: name
    for name, tags in {
        "ADJ": "JJ JJR JJS AFX",
        "ADP": "IN RP",
        "ADV": "RB RBR RBS WRB",
        "AUX": "MD AUX AUXG",
        "CCONJ": "CC",
        "DET": "DT PDT",
        "INTJ": "UH",
        "NOUN": "NN NNS",
        "NUM": "CD LS",
        "PART": "TO POS",
        "PRON": "PRP PRP$ WP WP$ WDT EX",
        "PROPN": "NNP NNPS ADD",
        "PUNCT": ". , : `` '' -LRB- -RRB- -LSB- -RSB- -LCB- -RCB- ( ) \" HYPH NFP",
        "SYM": "SYM $ #",
        "VERB": "VB VBD VBG VBN VBP VBZ",
        "X": "FW GW XX",
    }.items()
    for tag in tags.split()
}

_VERBS = "VB VBD VBG VBN VBP VBZ"
_BE = "be am is are was were been being 's 're 'm s re r m ai"
_HAVE_AND_DO = "have has had having 've ve 'd do does did"
_GET = "get gets got gotten getting"
_INDEFINITE = " ".join(
    start + end for start in ("any", "every", "some", "no") for end in ("body", "one", "thing")
)


def _spellings(words: str) -> list[str]:
    return [*words.split(), *(word.replace("'", "’") for word in words.split() if "'" in word)]


BY_WORD = {
    (tag, word): name
    for name, tags, words in (
        ("AUX", _VERBS, _BE),
        ("AUX", "VBP VBZ VBD", "has had 've ve 'd do does did"),
        ("AUX", "VBP", "have"),
        ("NOUN", "FW", "etc etc."),
        ("PART", "RB", "not n't nt"),
        ("PRON", "NN", f"{_INDEFINITE} none"),
        ("SCONJ", "IN", "that if because whether while although though unless whereas so"),
        ("SYM", "NN", "% #"),
        ("SYM", "NFP", ":) :( :-) :-( ;) ;-) :d :p"),
    )
    for tag in tags.split()
    for word in _spellings(words)
}

_BE_FORMS = frozenset(_spellings(_BE))
_HELPERS = frozenset(_spellings(_HAVE_AND_DO))
_GET_FORMS = frozenset(_GET.split())
_DEMONSTRATIVES = frozenset({"this", "that", "these", "those"})
_CLAUSES = frozenset({"S", "SBAR", "SQ", "SBARQ", "SINV"})
_INVERTED = frozenset({"SQ", "SINV"})


def is_penn_english(tag_set: Collection[str]) -> bool:
    """Whether these tables are for a model's tags. Other treebanks share a few, such as NN."""
    return _mostly_in(BY_TAG, tag_set)


def universal_tags(language: str, tag_set: Collection[str]) -> dict[str, str] | None:
    """The universal tag for each tag of the language's known treebank, if these tags are its."""
    if language == "en":
        return BY_TAG if is_penn_english(tag_set) else None
    # A treebank's slips, such as Keyaki's VB3, are rare among its words but not among its tags.
    for labels in OTHERS:
        if labels.language == language and _mostly_in(labels.universal, tag_set):
            return labels.universal
    return None


def _mostly_in(table: dict[str, str], tag_set: Collection[str]) -> bool:
    return 4 * sum(tag in table for tag in tag_set) > 3 * len(tag_set)


def tags_in_tree(words: Sequence[str], parse: Parse) -> list[str]:
    """For each word its universal tag, or "" if its own is no Penn tag."""
    tree = Tree.from_parse(words, parse)
    found: dict[int, str] = {}
    for phrase in (tree, *tree.phrases()):
        labels = [child.label for child in phrase.children]
        for place, child in enumerate(phrase.children):
            if child.word is not None:
                tag, word = child.label, child.word.lower()
                usual = BY_WORD.get((tag, word)) or BY_TAG.get(tag, "")
                found[id(child)] = _in_phrase(tag, word, phrase, labels, place) or usual
    return [found[id(leaf)] for leaf in tree.leaves()]


def _in_phrase(tag: str, word: str, phrase: Tree, labels: list[str], place: int) -> str | None:
    """What the phrase around a word decides. `labels` are those of its children."""
    label, later = phrase.label, labels[place + 1 : place + 6]
    if BY_TAG.get(tag) == "VERB":
        return _verb(word, phrase, later, place)
    if tag in ("IN", "TO") and label in ("PP", "WHPP"):
        return "SCONJ" if later and later[0] in _CLAUSES else "ADP"
    if tag == "IN" and label == "SBAR":
        return "SCONJ"
    if tag == "DT" and word in _DEMONSTRATIVES and len(labels) == 1 and label == "NP":
        return "PRON"
    if tag == "DT" and word in ("both", "either", "neither") and "CC" in later:
        return "CCONJ"
    if tag in ("WDT", "WP") and label == "WHNP" and later and later[-1][:1] == "N":
        return "DET"
    return None


def _verb(word: str, phrase: Tree, later: list[str], place: int) -> str | None:
    if word in _HELPERS:
        is_bare = word in ("do", "does", "did") and later in ([], ["RB"])  # "I did not."
        return "AUX" if "VP" in later or phrase.label in _INVERTED or is_bare else "VERB"
    if word in _GET_FORMS and later[:1] == ["VP"]:
        return "AUX" if phrase.children[place + 1].children[0].label == "VBN" else None
    if word in _BE_FORMS and "VP" not in later and _follows_there(phrase):
        return "VERB"
    return None


def _follows_there(phrase: Tree) -> bool:
    """Whether the subject of a verb's clause is the "there" of "there is"."""
    for _ in range(5):  # "there may have been"
        if phrase.label == "VP" and phrase.parent is not None:
            phrase = phrase.parent
    return any(len(child) == 1 and child[0].label == "EX" for child in phrase.children[:8])
