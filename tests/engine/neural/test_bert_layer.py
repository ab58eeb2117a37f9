"""The compiled layer is close to the same layer in floats, and no window affects another."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_srconst.engine.neural.bert_layer import BertLayer
from spacy_srconst.engine.neural.float_product import FloatProduct

EPSILON = 1e-5


def make_layer(width, inner, n_heads, random):
    """The compiled one, and a function that does the same for one window."""
    shapes = (width, 3 * width), (width, width), (width, inner), (inner, width)
    weights = [random.normal(size=shape) / np.sqrt(shape[0]) for shape in shapes]
    biases = [random.normal(size=shape[1]) / 3 for shape in shapes]
    norms = random.normal(size=(4, width)) / 5 + [[1], [0], [1], [0]]

    def product(number, rows):
        return rows @ weights[number] + biases[number]

    def normalised(rows, scales, shifts):
        rows = rows - rows.mean(axis=1, keepdims=True)
        return rows / np.sqrt(rows.var(axis=1, keepdims=True) + EPSILON) * scales + shifts

    def exact(rows):
        heads = product(0, rows).reshape(len(rows), 3, n_heads, -1).transpose(1, 2, 0, 3)
        shares = np.exp(heads[0] @ heads[1].swapaxes(1, 2) / np.sqrt(width // n_heads))
        mixed = np.hstack(shares / shares.sum(axis=2, keepdims=True) @ heads[2])
        rows = normalised(rows + product(1, mixed), *norms[:2])
        inside = product(2, rows)
        inside *= (1 + np.vectorize(math.erf)(inside / np.sqrt(2))) / 2
        return normalised(rows + product(3, inside), *norms[2:])

    products = [
        FloatProduct(matrix, bias, np.zeros(len(matrix)), np.ones(len(matrix)))
        for matrix, bias in zip(weights, biases, strict=True)
    ]
    return BertLayer(products, norms, EPSILON, n_heads), exact


def applied(layer, windows):
    rows = np.concatenate(windows, dtype=np.float32)
    layer.apply(rows, np.array([len(window) for window in windows], np.int64))
    return rows


@given(
    st.lists(st.sampled_from([1, 3, 4, 32, 33, 162]), min_size=1, max_size=4),
    st.sampled_from([(16, 16, 16), (48, 80, 1), (48, 160, 4), (128, 32, 2)]),
    st.integers(0, 99),
)
def test_each_window_is_close_and_the_same_as_when_alone(lengths, shape, seed):
    random = np.random.default_rng(seed)
    layer, exact = make_layer(*shape, random)
    windows = [random.normal(size=(length, shape[0])) for length in lengths]
    found = applied(layer, windows)
    assert (found - np.concatenate([exact(window) for window in windows])).std() < 0.06
    assert (found[-lengths[-1] :] == applied(layer, windows[-1:])).all()


def test_a_window_that_is_no_number_spoils_no_other():
    layer, _ = make_layer(32, 32, 2, np.random.default_rng(0))
    good, spoiled = np.eye(32)[:3], [np.full((5, 32), bad) for bad in (np.nan, np.inf, 1e30)]
    assert (applied(layer, [*spoiled, good])[-3:] == applied(layer, [good])).all()


@pytest.mark.parametrize("width, lengths", [(32, [4]), (16, [3]), (16, [5, -1]), (16, [4, 0])])
def test_windows_that_do_not_fit_are_refused(width, lengths):
    layer, _ = make_layer(16, 16, 2, np.random.default_rng(0))
    with pytest.raises(ValueError, match="do not fit"):
        layer.apply(np.zeros((4, width), np.float32), np.array(lengths, np.int64))


def test_heads_that_do_not_divide_the_width_are_refused():
    with pytest.raises(ValueError, match="wrong shape"):
        make_layer(16, 16, 3, np.random.default_rng(0))
