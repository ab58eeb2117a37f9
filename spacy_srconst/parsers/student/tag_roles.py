"""Which tags can stand where in a tree, so that the search chooses tags that agree with it.

A word's role is its parent's label, and whether it is that phrase's head.
"""

import numpy as np

from ...engine.neural.output_head import Fit
from ...engine.neural.parses import Paths
from ..constituency.inventory import Inventory
from .examples import Examples

# How many times rarer than by chance a tag must be in a role, to be rare there, and to clash.
_RARE, _CLASHING = 3, 30
# What a treebank has more than once in so many words is meant, as is (NP (RB here)), and no slip.
_WORDS_FOR_SLIP = 30_000


def no_clashes(inventory: Inventory) -> np.ndarray:
    return np.full((2 * len(inventory.actions.labels), len(inventory.tags)), Fit.RARE, np.uint8)


def count_roles(examples: Examples) -> np.ndarray:
    """How often each role has each tag."""
    words, steps = (np.r_[0, np.cumsum(examples.sizes(group))] for group in ("words", "steps"))
    paths = np.zeros((len(examples), 5), np.int64)
    paths[:, 0], paths[:, 1], paths[:, 2] = np.arange(len(examples)), steps[:-1], steps[1:]
    actions = examples["path"].astype(np.int32)[:, None]
    roles = Paths(examples.inventory.system, actions, paths, words).words[:, 2]
    counts = np.zeros(no_clashes(examples.inventory).shape, np.int64)
    np.add.at(counts, (roles[roles >= 0], examples["tags"][roles >= 0, 0]), 1)
    return counts


def fits_from(counts: np.ndarray) -> np.ndarray:
    """A Fit for each role and tag. With few trees, little can be said to clash."""
    counts = counts.astype(np.float64)  # products of counts outgrow 32-bit integers
    by_chance = counts.sum(axis=1, keepdims=True) * counts.sum(axis=0) / max(counts.sum(), 1)
    fits = np.where((counts > 0) & (_RARE * counts >= by_chance), Fit.USUAL, Fit.RARE)
    is_slip = _WORDS_FOR_SLIP * counts <= counts.sum()
    fits[is_slip & (_CLASHING * (counts + 1) < by_chance)] = Fit.CLASHING
    return fits.astype(np.uint8)
