"""A product of floats in integers is close to the true one, whatever the sizes of its inputs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_srconst.engine.neural.float_product import FloatProduct, sum_outer_products
from spacy_srconst.engine.neural.matrix import available_kernels


def product(weights, biases, sample, rows):
    out = np.full((len(rows), weights.shape[1]), np.nan, np.float32)
    made = FloatProduct(weights, biases, sample.mean(axis=0), sample.std(axis=0))
    made.multiply(rows.astype(np.float32), out)
    return out


@given(st.integers(0, 130), st.integers(1, 6), st.integers(1, 40), st.integers(0, 99))
def test_each_row_is_close_and_the_same_as_when_alone(n_rows, n_runs, n_outputs, seed):
    random = np.random.default_rng(seed)
    weights, biases = random.normal(size=(16 * n_runs, n_outputs)), random.normal(size=n_outputs)
    sample, rows = (random.normal(size=(n, len(weights))) for n in (200, n_rows))
    found = product(weights, biases, sample, rows)
    assert (np.abs(found - rows @ weights - biases) < 0.2 * np.sqrt(len(weights))).all()
    assert (found[-1:] == product(weights, biases, sample, rows[-1:])).all()


@pytest.mark.parametrize("mean, deviation", [(300, 1), (0, 100)])
def test_one_huge_column_does_not_drown_the_others(mean, deviation):
    random = np.random.default_rng(0)
    weights, rows = random.normal(size=(256, 64)), random.normal(size=(400, 256))
    rows[:, 7] = mean + deviation * rows[:, 7]
    weights[7] /= 100
    exact = rows[200:] @ weights
    error = product(weights, np.zeros(64), rows[:200], rows[200:]) - exact
    assert error.std() < 0.03 * exact.std()


def test_zeros_give_the_biases_and_a_row_that_is_no_number_spoils_no_other():
    rows = np.zeros((3, 16))
    found = product(np.zeros((16, 2)), np.array([1, -2]), rows, rows)
    assert found.tolist() == [[1, -2]] * 3
    spoiled = np.vstack([rows[0], np.full(16, np.nan), np.full(16, np.inf)])
    assert product(np.ones((16, 2)), np.array([1, -2]), rows, spoiled)[0].tolist() == [1, -2]


@pytest.mark.parametrize("n_inputs, n_columns", [(0, 0), (15, 16), (16, 32)])
def test_sizes_that_do_not_fit_are_refused(n_inputs, n_columns):
    with pytest.raises(ValueError, match="shape|fit"):
        rows, out = np.ones((1, n_columns), np.float32), np.ones((1, 2), np.float32)
        FloatProduct(np.ones((n_inputs, 2))).multiply(rows, out)


@pytest.mark.parametrize("kernel", available_kernels())
@pytest.mark.parametrize("sign", [1, -1])
def test_weights_of_one_sign_overflow_no_sum(kernel, sign, monkeypatch):
    monkeypatch.setenv("SRCONST_INT8_KERNEL", kernel)
    out = np.zeros((1, 3), np.float32)
    FloatProduct(np.full((64, 3), sign)).multiply(np.ones((1, 64), np.float32), out)
    np.testing.assert_allclose(out, 64 * sign, rtol=0.04)


@given(st.integers(1, 100), st.integers(1, 40), st.integers(0, 99))
def test_without_means_a_row_of_any_size_is_close_and_zeros_add_nothing(n_inputs, n_outputs, seed):
    random = np.random.default_rng(seed)
    weights, sizes = random.normal(size=(n_inputs, n_outputs)), np.array([[1e-9], [1], [1e9], [0]])
    rows, out = random.normal(size=(4, n_inputs)), np.float32(sizes * np.ones(n_outputs))
    FloatProduct(weights).multiply(np.float32(sizes * rows), out, add=True)
    assert (np.abs(out - sizes * (1 + rows @ weights)) <= 0.2 * sizes * np.sqrt(n_inputs)).all()


@given(st.integers(0, 600), st.integers(1, 40), st.integers(1, 40), st.integers(0, 99))
def test_outer_products_are_close_whatever_the_size_of_a_column(n_rows, n_left, n_right, seed):
    random = np.random.default_rng(seed)
    sizes = [10.0 ** random.integers(-6, 6, n) for n in (n_left, n_right)]
    left, right = (np.float32(random.normal(size=(n_rows, len(each))) * each) for each in sizes)
    found, totals = sum_outer_products(left, right)
    assert (np.abs(found - left.T @ right) <= 0.2 * np.sqrt(n_rows) * np.outer(*sizes)).all()
    assert (np.abs(totals - right.sum(axis=0)) < 1e-3 * sizes[1]).all()


def test_outer_products_of_unlike_numbers_of_rows_are_refused():
    with pytest.raises(ValueError, match="do not fit"):
        sum_outer_products(np.ones((3, 2), np.float32), np.ones((4, 2), np.float32))
