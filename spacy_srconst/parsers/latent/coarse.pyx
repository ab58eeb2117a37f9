"""The unsplit grammar, in the orders in which the chart reads its rules."""

cimport cython

from .forest cimport RuleTable
from .lanes cimport LANES

import numpy as np


@cython.final
cdef class Groups:
    """Some of the rules, grouped by a key."""

    def __cinit__(self, rules, chosen, keys, n_keys):
        keys = keys[chosen]
        # The spare row gives even an empty group an address.
        self.memory = np.concatenate([rules[chosen][np.argsort(keys, kind="stable")], rules[:1]])
        cdef const int[:, ::1] rows = self.memory
        self.rules = <const Rule*>&rows[0, 0]
        self.starts = np.searchsorted(np.sort(keys), np.arange(n_keys + 1)).astype(np.intc)


@cython.final
cdef class CoarseGrammar:
    """Threads may share it."""

    def __cinit__(self, Weights weights not None):
        cdef RuleTable table = weights.table
        if np.max(weights.sizes) != 1:
            raise ValueError("the chart needs an unsplit grammar")
        n, phrases = table.n_symbols, table.n_phrases
        parents, lefts, rights = map(np.asarray, (table.parents, table.lefts, table.rights))
        bits = np.asarray(weights.values)[::LANES].view(np.intc)
        rules = np.stack([np.arange(len(bits), dtype=np.intc), parents, lefts, rights, bits], 1)
        binary, of_root = rights != n - 1, parents == n - 2
        of_phrases = (lefts < phrases) & (rights < phrases)
        self.by_parent = Groups(rules, of_phrases, parents, n)
        # A tag's rules with a phrase come before those with a second tag, which few spans need.
        two_tags = binary & (lefts >= phrases) & (rights >= phrases)
        self.by_left_tag = Groups(rules, binary & (lefts >= phrases), 2 * lefts + two_tags, 2 * n)
        mirrored = np.ascontiguousarray(rules[:, [0, 1, 3, 2, 4]])
        only_right = binary & (lefts < phrases) & ~of_phrases
        self.by_right_tag = Groups(mirrored, only_right, 2 * rights, 2 * n)
        self.by_children = Groups(rules, binary, lefts.astype(np.int64) * n + rights, n * n)
        self.by_only_child = Groups(rules, ~binary & (parents < phrases), lefts, n)
        self.of_root = Groups(rules, of_root, parents * 0, 1)
        self.weights, self.n_symbols, self.n_phrases = weights, n, phrases
        self.left_width = in_strips(phrases)
        self.right_width = in_strips(rights[of_phrases].max(initial=0) + 1)
