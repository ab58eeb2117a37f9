"""Whether a parser's probabilities mean what they say."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..errors import SrconstError
from ..trees import Parse
from ..trees.parse import NO_DETAILS, Details, details_of
from .brackets import in_pairs, kept_words, match_brackets, numbered_brackets
from .parameters import STANDARD, Parameters


def bracket_outcomes(
    parses: Iterable[Parse], gold: Iterable[Parse], parameters: Parameters = STANDARD
) -> tuple[np.ndarray, np.ndarray]:
    """The probability of each bracket that is scored, and whether the scorer counts it right."""
    rows = [
        (required_details(parse).probabilities[number], partner is not None)
        for truth, parse in in_pairs(gold, parses)
        for number, partner in matched_phrases(truth, parse, parameters)
    ]
    chances, is_right = np.array(rows, float).reshape(-1, 2).T
    return chances, is_right


def matched_phrases(
    gold: Parse, parse: Parse, parameters: Parameters
) -> Iterator[tuple[int, int | None]]:
    """The number of each scored phrase, and that of the gold phrase that it matches."""
    kept = kept_words(gold, parameters)
    wanted, own = (numbered_brackets(each, kept, parameters) for each in (gold, parse))
    matched = match_brackets([*wanted.values()], [*own.values()], parameters)
    numbers = list(wanted)
    partners = {place: numbers[gold_place] for gold_place, place in matched.items()}
    return ((number, partners.get(place)) for place, number in enumerate(own))


def required_details(parse: Parse) -> Details:
    if (details := details_of(parse)) is None:
        raise SrconstError(NO_DETAILS)
    return details
