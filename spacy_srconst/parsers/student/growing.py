"""Room in a trained student for the labels, tags and words of a further treebank."""

from collections.abc import Sequence

import numpy as np

from ...engine.neural.slots import KIND_SLOTS, count_kinds
from ..constituency.inventory import Inventory
from .network import Weights

_NEW = -1


def places(old: Sequence[object], new: Sequence[object]) -> np.ndarray:
    """Where each of the new items is among the old ones, or -1."""
    numbers = {item: number for number, item in enumerate(old)}
    return np.array([numbers.get(item, _NEW) for item in new], np.int64)


def rearranged(array: np.ndarray, sources: np.ndarray, axis: int, fill: float = 0) -> np.ndarray:
    """`sources` are as `places` gives them."""
    padding = [(0, int(each == axis % array.ndim)) for each in range(array.ndim)]
    return np.pad(array, padding, constant_values=fill).take(sources, axis)


def grown(weights: Weights, old: Inventory, new: Inventory, low: float = 0) -> Weights:
    """Each array with zeros for what is new. A new output has the bias `low`."""
    labels = places(old.actions.labels, new.actions.labels)
    outputs = {
        "actions": places(old.actions.actions, new.actions.actions),
        "tags": places(old.tags, new.tags),
        "labels": labels,
        "functions": places(old.functions or [None], new.functions or [None]),
    }
    kinds = places(*(_kinds(inventory) for inventory in (old, new)))
    found = dict(weights)
    for name, array in weights.items():
        # The optimiser's state has a word after the parameter's name.
        _, layer, *bias = [*name.split()[0].split("."), ""][:3]
        if layer in outputs and not name.endswith(" steps"):
            found[name] = rearranged(array, outputs[layer], -1, low if bias == ["bias"] else 0)
        elif layer == "phrase_labels" and array.ndim == 2:
            found[name] = rearranged(array, labels, 0)
        elif layer == "kinds" and array.ndim == 2:
            bands = np.arange(len(_kinds(old)), len(array))
            found[name] = rearranged(array, np.r_[kinds, bands], 0)
    return found


def _kinds(inventory: Inventory) -> list[tuple[int, str | None, int]]:
    """What each row of the kinds stands for."""
    plain, each = count_kinds(0), count_kinds(1) - count_kinds(0)
    kinds: list[tuple[str | None, int]] = [(None, number) for number in range(plain)]
    kinds += [(label, number) for label in inventory.actions.labels for number in range(each)]
    return [(slot, *kind) for slot in range(KIND_SLOTS) for kind in kinds]
