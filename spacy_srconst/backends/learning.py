"""What the components share when they train."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from spacy.training import Example

from ..engine.features.sets import FeatureSet
from ..errors import InputError, SrconstError


def feature_sets(block: Mapping[str, Any], default: Sequence[FeatureSet]) -> list[FeatureSet]:
    """The sets in a config block, by name, since spaCy may reorder the block when it saves it."""
    for name, value in block.items():
        if not isinstance(value, FeatureSet):
            raise SrconstError(
                f"The features {name!r} must name a registered function that returns a FeatureSet,"
                ' as in {"@misc": "srconst.span_features.v1"}.'
            )
    return [block[name] for name in sorted(block)] or list(default)


def training_examples(get_examples: Callable[[], Iterable[Example]]) -> list[Example] | None:
    """None for the one made-up example of a bare `nlp.initialize()`."""
    examples = list(get_examples())
    if not examples:
        raise InputError("There are no training examples. Check the path of the training data.")
    is_made_up = len(examples) == 1 and not examples[0].reference.has_annotation("TAG")
    return None if is_made_up else examples


def check_whole_epoch(component: str, n_trees: int, n_in_batch: int, config: str) -> None:
    if n_in_batch != n_trees:
        raise InputError(
            f"{component} learns from all {n_trees} trees at once, but this batch has"
            f' {n_in_batch}. Use the batcher "srconst.whole_epoch.v1", as {config}.cfg does.'
        )


def not_initialised(component: str) -> SrconstError:
    return SrconstError(
        f"{component} cannot go on learning from this saved model: only a student can."
        " To train it anew, call nlp.initialize with the training examples, or give it a `factory`"
        " in the config and no `source`. To keep it as it is, list it in frozen_components."
    )
