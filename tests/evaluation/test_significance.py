from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_srconst.errors import SrconstError
from spacy_srconst.evaluation import Counts
from spacy_srconst.evaluation.significance import compare_counts, compare_measures


def f1(rows):
    matched, gold, predicted = map(sum, zip(*rows, strict=True))
    return Fraction(200 * matched, gold + predicted or 1)


def enumerated_p(first, second):
    """Every way to deal each sentence's two results to the systems, in exact arithmetic."""
    deals = list(product(*([(a, b), (b, a)] for a, b in zip(first, second, strict=True))))
    gaps = [abs(f1([a for a, _ in deal]) - f1([b for _, b in deal])) for deal in deals]
    return sum(gap >= gaps[0] for gap in gaps) / len(gaps)


@st.composite
def sentences(draw):
    gold = draw(st.integers(0, 6))
    predicted = [draw(st.integers(0, 6)) for _ in range(2)]
    return [(draw(st.integers(0, min(gold, number))), gold, number) for number in predicted]


@given(st.lists(sentences(), min_size=1, max_size=7))
def test_a_small_test_set_gets_the_exact_p_value(pairs):
    first, second = zip(*pairs, strict=True)
    result = compare_counts(first, second, samples=128)
    assert (result.p_value, result.is_exact) == (enumerated_p(first, second), True)
    assert result.gain.value == pytest.approx(float(f1(second) - f1(first)))


def test_random_swaps_come_close_to_all_swaps():
    first = [(n % 4, 5, 3 + n % 3) for n in range(12)]
    second = [(1 + n * n % 3, 5, 6) for n in range(12)]
    result = compare_counts(first, second, samples=4000)
    assert not result.is_exact and 0.1 < result.p_value < 0.9
    assert result.p_value == pytest.approx(enumerated_p(first, second), abs=0.025)


def test_on_right_or_wrong_answers_it_is_the_sign_test():
    right, wrong = (1, 1, 1), (0, 1, 1)
    first, second = [wrong] * 9 + [right] * 501, [right] * 9 + [wrong] + [right] * 500
    assert compare_counts(first, second, samples=1024).p_value == 2 * (1 + 10) / 1024


def test_a_sampled_p_value_is_never_zero():
    assert compare_counts([(0, 1, 1)] * 99, [(1, 1, 1)] * 99, samples=999).p_value == 0.001


def test_the_interval_of_a_share_is_the_binomial_one():
    rows = [(1, 1, 1), (0, 1, 1)] * 200  # a standard error of 2.5 points
    for confidence, reach in (0.95, 4.9), (0.5, 1.69):
        result = compare_counts(rows, rows, confidence=confidence)
        assert result.first == pytest.approx((50, 50 - reach, 50 + reach), abs=0.3)


def test_both_systems_are_resampled_on_the_same_sentences():
    result = compare_counts([(n, 10, 10) for n in range(9)], [(n + 1, 10, 10) for n in range(9)])
    assert result.first.high > result.second.low
    assert result.gain == pytest.approx((10, 10, 10))


def test_a_system_does_not_differ_from_itself():
    rows = [Counts(3, 4, 5, 1, 9, 9), Counts(), Counts(2, 2, 2)]
    assert compare_counts(rows, rows)[2:] == ((0, 0, 0), 1, True)


def test_the_seed_alone_decides_the_draws():
    first, second = ([(n * step % 7, 7, 8) for n in range(40)] for step in (2, 3))
    once = compare_counts(first, second, samples=200, seed=5)
    both = compare_measures({"a": (second, second), "b": (first, second)}, samples=200, seed=5)
    assert both["b"] == once != compare_counts(first, second, samples=200, seed=6)


@pytest.mark.parametrize(
    "lengths, settings, message",
    [
        ((2, 3), {}, "one side has 2 sentences and another 3"),
        ((0, 0), {}, "no sentences"),
        ((1, 1), {"samples": 0}, "samples must be from 1"),
        ((1, 1), {"confidence": 95}, "between 0 and 1"),
        ((1, 1), {"confidence": float("nan")}, "between 0 and 1"),
        ((1, 1), {"seed": -1}, "seed must be 0 or more"),
    ],
)
def test_bad_input_is_refused(lengths, settings, message):
    with pytest.raises(SrconstError, match=message):
        compare_counts(*([(1, 1, 1)] * length for length in lengths), **settings)
