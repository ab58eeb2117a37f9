"""Tags that the user gives, which may be of another set than the model's."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence

from ..errors import InputError

_PUNCTUATION = ". , : `` '' -LRB- -RRB- HYPH NFP PU"
# The Penn English and Chinese tags that each universal tag allows, the likeliest first. The last
# three are of the older set of twelve, which NLTK gives.
_ALLOWED = {
    name: tags.split()
    for name, tags in {
        "ADJ": "JJ JJR JJS AFX VA OD",
        "ADP": "IN RP TO P LC BA",
        "ADV": "RB RBR RBS WRB AD",
        "AUX": "VBP VB VBZ VBD VBG VBN MD VC VV LB SB AS",
        "CCONJ": "CC",
        "DET": "DT PDT WDT PRP$ WP$ EX",
        "INTJ": "UH IJ",
        "NOUN": "NN NNS NT M",
        "NUM": "CD LS OD",
        "PART": "TO POS RB RP DEG DEC DER DEV AS SP MSP ETC",
        "PRON": "PRP PRP$ WP WP$ WDT EX DT NN PN",
        "PROPN": "NNP NNPS NR",
        "PUNCT": _PUNCTUATION,
        "SCONJ": "IN WRB CS DEC",
        "SYM": "SYM $ # NFP NN PU",
        "VERB": "VBP VB VBZ VBD VBG VBN MD VV VA VC VE",
        "X": "FW XX LS ADD GW AFX NN",
        "CONJ": "CC",
        "PRT": "RP TO POS DEG DEC AS SP",
        ".": _PUNCTUATION + " $ #",
    }.items()
}
_PENN = frozenset(tag for tags in _ALLOWED.values() for tag in tags) | {"(", ")", '"', "_SP"}
# Where the model's own tag is not allowed, the first of these that is, and fits the word.
_FORMS = {
    tag: re.compile(form, re.IGNORECASE)
    for tag, form in {
        "MD": r"can|could|may|might|must|shall|should|will|would|ca|wo|['’]ll",
        "VBG": r".*[aeiouy].*ing",
        "VBN": r"been|done|gone",
        "VBD": r".+[^e]ed|was|were|had|did",
        "VBZ": r".*[^s]s",
        "NNS": r".+[^isu]s",
        "JJS": r".{3,}est",
        "POS": r"['’]s?",
        "RB": r"not|n['’]t",
        "PRP$": r"my|your|his|its|our|their",
        "WP": r"who|whom|what",
        "WDT": r"which",
        ".": r"[.!?]+",
        ",": r",",
        "-LRB-": r"[(\[{]",
        "-RRB-": r"[)\]}]",
        "``": r"[“‘`]+",
        "''": r"[”’'\"]+",
        ":": r"[-–—:;…]+",
        "$": r"[$£€¥]",
    }.items()
}
_SMALLEST_SET = 6  # a model with fewer tags has seen too little of its set to know another
_STRAY_SHARE = 0.15  # of the words; sets such as Brown's share many tags with the Penn Treebank's

Sentences = list[list[str]]


def fit_tags(
    sentences: Sentences,
    given: Sentences,
    tag_set: Collection[str],
    guess: Callable[[Sentences], Sequence[Sequence[str]]],
) -> Sentences:
    """The given tags, with universal ones narrowed to the model's, which `guess` gives.

    A few unknown tags pass, since a model lacks those that its treebank did not have.
    """
    own = frozenset(tag_set)
    if not own or all(map(own.issuperset, given)):
        return given
    is_penn = "NN" in own and 2 * len(own & _PENN) > len(own)
    universal = _ALLOWED.keys() - own - _PENN if is_penn else set()
    if len(own) >= _SMALLEST_SET:
        _check(given, tag_set, own | universal | _PENN if is_penn else own, is_penn)
    telling = universal - {"X"}  # which many sets have, for what they cannot name
    numbers = [i for i, tags in enumerate(given) if not telling.isdisjoint(tags)]
    fitted = list(given)
    guessed = guess([sentences[i] for i in numbers]) if numbers else []
    for i, guesses in zip(numbers, guessed, strict=True):
        fitted[i] = []
        for word, tag, guessed_tag in zip(sentences[i], given[i], guesses, strict=True):
            fitted[i].append(_narrow(word, tag, guessed_tag, fitted[i][-2:], own))
    return fitted


def _narrow(word: str, tag: str, guessed: str, before: list[str], own: frozenset[str]) -> str:
    if tag not in _ALLOWED:
        return tag
    allowed = [each for each in _ALLOWED[tag] if each in own] or _ALLOWED[tag]
    if guessed in allowed:
        return guessed
    for each, form in _FORMS.items():
        if each in allowed and form.fullmatch(word):
            return each
    is_bare = not before or "MD" in before or before[-1] == "TO"
    return "VB" if is_bare and "VB" in allowed else allowed[0]


def _check(
    given: Sentences, tag_set: Collection[str], known: frozenset[str], is_penn: bool
) -> None:
    counts = Counter(tag for tags in given for tag in tags if tag[0].isalnum())
    unknown = [tag for tag, _ in counts.most_common() if tag not in known]
    share = sum(counts[tag] for tag in unknown) / max(counts.total(), 1)
    if share > 0.5 or (is_penn and len(unknown) > 1 and share > _STRAY_SHARE):
        name = "Penn Treebank tags" if is_penn else "its treebank's tags"
        raise InputError(
            f"The given tags ({_some(unknown)}) are of another set than the model's, which has"
            f" {name} ({_some(list(tag_set))}). Give those{' or universal tags' * is_penn}, or let"
            " the model tag: turn use_doc_tags off, or use --input tokens."
        )


def _some(tags: list[str]) -> str:
    return " ".join(tag[:20] for tag in tags[:8]) + " ..." * (len(tags) > 8)
