import random
from collections import Counter, defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_models import weights_from

from spacy_srconst.engine.linear.weights import MAX_ACTIONS, WeightTable

TYPES = np.uint32, np.uint16, np.uint16, np.int16


def fill(table, *arrays):
    table.fill(*(np.array(array, kind) for array, kind in zip(arrays, TYPES, strict=True)))


def check_table(table, rows):
    assert table.n_features == len(rows)
    for key, row in rows.items():
        assert table.row(key) == [row[action] for action in range(table.n_actions)]
    for absent in {0, 1, *(key ^ 2 for key in rows)} - set(rows):
        assert not any(table.row(absent))


@given(st.sampled_from([1, 3, 4, 32, 33, 64, 104, 700]), st.data())
def test_rows_widen_from_pairs_to_short_and_full_ones(n_actions, data):
    actions = st.integers(0, min(n_actions, 32) - 1) | st.integers(0, n_actions - 1)
    changes = st.tuples(st.sampled_from([3, 2**32 - 1]), actions, st.integers(-999, 999))
    table, rows = WeightTable(n_actions), defaultdict(Counter)
    for key, action, change in data.draw(st.lists(changes, min_size=8, max_size=24)):
        fill(table, [key], [1], [action], [change])
        rows[key][action] += change
    check_table(table, rows)


@given(
    st.sampled_from([2, 40, 300]),
    # Keys that lie close together want the same bucket, and the highest ones wrap round.
    st.sampled_from([(1, 2**31), (1, 400), (2**31 - 400, 2**31)]),
    st.integers(0, 150),
    st.booleans(),
)
def test_a_table_holds_what_a_dict_holds_as_it_grows(n_actions, key_range, n_keys, at_once):
    rng = random.Random(n_keys)
    rows = {}
    for half in rng.sample(range(*key_range), n_keys):
        actions = rng.sample(range(n_actions), min(n_actions, rng.choice([1, 3, 4, 5, 17])))
        rows[2 * half + 1] = Counter({action: rng.randint(-32767, 32767) for action in actions})
    if at_once:
        table = weights_from(rows).table(n_actions)
    else:
        table = WeightTable(n_actions)
        for key, row in rows.items():
            fill(table, [key], [len(row)], list(row), list(row.values()))
    check_table(table, rows)


def test_the_highest_action_has_a_weight():
    row = Counter({0: 1, 40: 2, 41: 3, 42: 4, MAX_ACTIONS - 1: 5})
    check_table(weights_from({7: row}).table(MAX_ACTIONS), {7: row})


@pytest.mark.parametrize("n_actions", [-1, 0, MAX_ACTIONS + 1])
def test_the_number_of_actions_is_limited(n_actions):
    with pytest.raises(ValueError, match="1 to 65535 actions"):
        WeightTable(n_actions)


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        (([3, 5], [1], [0], [1]), "differ in length"),
        (([3], [1], [0], []), "differ in length"),
        (([0], [1], [0], [1]), "void"),
        (([1], [1], [0], [1]), "void"),
        (([3, 5], [1, 1], [0], [1]), "too few weights"),
        (([3, 5], [1, 1], [0, 4], [1, 1]), "belongs to no action"),
    ],
)
def test_malformed_weights_are_refused_before_any_is_stored(arrays, message):
    table = WeightTable(4)
    with pytest.raises(ValueError, match=message):
        fill(table, *arrays)
    assert table.n_features == 0


@pytest.mark.parametrize(
    ("count", "expected"),
    [
        (5, {3: [100, -30, 5], 5: [0, 50, 0], 7: [-44, 0, 0]}),
        (4, {3: [100, -30, 0], 5: [0, 50, 0], 7: [-44, 0, 0]}),
        (3, {3: [100, -30, 0], 5: [0, 50, 0], 7: [0, 0, 0]}),
        (2, {3: [100, -30, 0], 5: [0, 0, 0], 7: [0, 0, 0]}),
    ],
)
def test_the_largest_weights_are_those_of_features_with_one_twice_the_least(count, expected):
    weights = weights_from({3: {0: 100, 1: -30, 2: 5}, 5: {1: 50}, 7: {0: -44}})
    table = weights.largest(count).table(3)
    assert {key: table.row(key) for key in expected} == expected
