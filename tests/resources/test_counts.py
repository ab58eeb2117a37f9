import sys
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_srconst.jobs.workers import Workers
from spacy_srconst.resources.counts import Layout, Tally, open_scratch, sum_equal, sum_runs
from spacy_srconst.resources.grouping import first_equal

LAYOUT = Layout(context=1, key=2, width=3)
values = st.sampled_from([0, 1, 2, 3, 2**31, 2**32 - 1])
pairs = st.lists(st.tuples(values, values), max_size=30)


def table(keys):
    return np.array([(*key, 1) for key in keys], np.uint32).reshape(-1, 3)


@given(pairs)
def test_first_equal_agrees_with_list_index(keys):
    assert first_equal(table(keys), 2).tolist() == [keys.index(key) for key in keys]


def test_counts_stop_at_the_largest_number_instead_of_wrapping():
    rows = np.array([[7, 2**32 - 2], [7, 5]], np.uint32)
    assert sum_equal(rows, 1).tolist() == [[7, 2**32 - 1]]


@settings(max_examples=30)
@given(st.lists(pairs, max_size=6), st.integers(1, 60), st.integers(1, 40))
def test_sums_agree_with_a_counter_whatever_the_memory(batches, max_rows, limit):
    contexts = []

    def select(rows):
        contexts.extend(set(rows[:, 0].tolist()))
        return rows

    with open_scratch(None, max_rows * 128) as scratch:
        tally = Tally(LAYOUT, scratch, max_rows)
        for batch in batches:
            tally.add(table(batch))
        rows = sum_runs(tally.finish(), LAYOUT, select, limit, scratch, Workers(1))
    counts = Counter(key for batch in batches for key in batch)
    too_rare = [*sorted(counts.values(), reverse=True), *[0] * 41][limit]
    assert rows.tolist() == sorted([*key, n] for key, n in counts.items() if n > too_rare)
    assert len(contexts) == len(set(contexts))


def test_counts_go_to_disk_at_the_limit_and_the_folder_is_removed(tmp_path):
    with open_scratch(tmp_path, 1 << 20) as scratch:
        tally = Tally(LAYOUT, scratch, max_rows=4)
        on_disk = []
        for i in range(5):
            tally.add(table([(i, 1), (i, 2)]))
            on_disk.append(len(list(scratch.folder.iterdir())))
    assert on_disk == [0, 0, 1, 1, 2]
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_other_users_who_are_told_the_scratch_folder_can_use_it(tmp_path):
    with open_scratch(tmp_path, 1 << 20) as scratch:
        paths = scratch.folder.parent, scratch.folder, scratch.new_file()
        assert [path.stat().st_mode & 0o007 for path in paths] == [0o1, 0o7, 0o4]
    assert not list(tmp_path.iterdir())
