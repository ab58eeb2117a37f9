"""What a word's spelling says about its tag, learned from the rare words.

Each model gives P(tag | word), and the class whose latent states an unknown word borrows. Saved
grammars depend on the classes: never change one.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from ...engine.features.attributes import fold
from ...errors import SrconstError
from ...writing_systems import HAN

RARE = 10  # words seen this often or less stand in for unknown ones
SUFFIX_PRIOR = 8.0  # as how many words the next shorter suffix counts
CHARACTER_PRIOR = 1.0  # as how many words a character's tags are taken to be those of any

Evidence = Iterable[tuple[str, int, float]]  # a rare word, one of its tags, and how much it counts

_ENDINGS = ("ing", "ion", "ity", "est", "ive", "ous", "ed", "er", "ly", "al", "ic", "s", "y")


class RareWordModel:
    """Ignores the spelling: an unknown word is any rare word."""

    name = "rare"

    def __init__(self, evidence: Evidence, n_tags: int) -> None:
        self.prior = np.zeros(n_tags)
        self.clues: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for word, tag, amount in evidence:
            self.prior[tag] += amount
            for clue in self.clues_of(word):
                self.clues[clue][tag] += amount
        self.prior /= self.prior.sum()

    @staticmethod
    def word_class(word: str) -> str:
        return ""

    def clues_of(self, word: str) -> Iterable[str]:
        return ()

    def tag_probabilities(self, word: str) -> np.ndarray:
        return self.prior

    def _update(self, belief: np.ndarray, clue: str, strength: float) -> np.ndarray:
        """The tags seen with a clue, where `belief` counts as `strength` further words."""
        counts = belief * strength
        for tag, amount in self.clues[clue].items():
            counts[tag] += amount
        return counts / counts.sum()


class EnglishModel(RareWordModel):
    """Capitals, digits and hyphens, refined by ever longer suffixes."""

    name = "english"

    @staticmethod
    def word_class(word: str) -> str:
        form = _form(word)
        ending = next((end for end in _ENDINGS if word.endswith(end)), "")
        return f"{form} {ending}" if form in ("x", "x-") or ending == "s" else form

    def clues_of(self, word: str) -> Iterator[str]:
        form, folded = _form(word), fold(word)
        yield form
        for length in range(1, min(len(folded), 5) + 1):
            yield f"{form} {folded[-length:]}"

    def tag_probabilities(self, word: str) -> np.ndarray:
        belief = self.prior
        for clue in self.clues_of(word):
            if clue not in self.clues:
                break
            belief = self._update(belief, clue, SUFFIX_PRIOR)
        return belief


class CharacterModel(RareWordModel):
    """P(word | tag) is the geometric mean of P(character | tag) (Huang and Harper, section 2.2).

    Characters that no rare word has are ignored, and a word of those alone is any rare word.
    """

    name = "characters"

    def clues_of(self, word: str) -> str:
        return fold(word)

    def tag_probabilities(self, word: str) -> np.ndarray:
        known = [character for character in self.clues_of(word) if character in self.clues]
        if not known:
            return self.prior
        # By Bayes' rule, the mean of P(tag | character) differs from that only by a constant.
        belief = np.ones_like(self.prior)
        for character in known:
            belief *= self._update(self.prior, character, CHARACTER_PRIOR) ** (1 / len(known))
        return belief / belief.sum()


MODELS = {model.name: model for model in (RareWordModel, EnglishModel, CharacterModel)}


def choose_model(name: str, words: Iterable[str]) -> type[RareWordModel]:
    """The model of this name. "auto" goes by whether most words are written in Han characters."""
    if name == "auto":
        han = [bool(re.search(f"[{HAN}]", word)) for word in words]
        return CharacterModel if 2 * sum(han) > len(han) else EnglishModel
    if name not in MODELS:
        raise SrconstError(f"unknown_words is {name!r}. Choose from auto, {', '.join(MODELS)}.")
    return MODELS[name]


def _form(word: str) -> str:
    if word.islower():
        case = "x"
    elif word.isupper():
        case = "X"
    elif word.istitle():
        case = "Xx"
    else:
        case = "m" if any(map(str.isalpha, word)) else ""
    if word.isalpha():
        return case
    return case + "0" * any(map(str.isdigit, word)) + "-" * ("-" in word)
