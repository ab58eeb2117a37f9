"""The tagger's features. q0 is the word to tag; s0 and s1 are the two before it.

`tags` is the set of tags that a frequent word had in training, which is how a left-to-right
tagger sees what lies ahead.
"""

from ...engine.features.sets import FeatureSet

TEMPLATES = (
    "bias",
    # the word
    "q0.w", "q0.n", "q0.tags", "q0.shape", "q0.quote",
    "q0.n:1", "q0.n:2", "q0.n:3", "q0.n:4",
    "q0.n:-1", "q0.n:-2", "q0.n:-3", "q0.n:-4", "q0.n:-5",
    "q0.shape:1 + q0.n:-2", "q0.shape + s0.shape:1", "q0.shape:2 + s0.shape:2 + q1.shape:2",
    # what came before
    "s0.t", "s1.t", "s0.t + s1.t", "s0.t + s1.t + s2.t", "s0.n", "s1.n", "s0.n:-3",
    "s0.t + q0.n", "s0.n + q0.n", "s0.t + q0.n:-2", "s0.t + q0.tags", "s0.n + q0.tags",
    "s0.t + s1.t + q0.tags", "s1.n + s0.t", "s2.n + q0.tags",
    # what follows
    "q1.n", "q2.n", "q1.tags", "q2.tags", "q1.n:-3", "q1.shape", "q1.tags + q2.tags",
    "q0.n + q1.n", "q0.n + q1.tags", "q0.tags + q1.n", "q0.n:-2 + q1.tags",
    "q0.n + q2.tags", "q0.tags + q1.tags + q2.tags", "q0.tags + q3.tags",
    "s0.t + q1.tags", "s0.t + q0.tags + q1.tags",
)  # fmt: skip


def tagger_features() -> FeatureSet:
    return FeatureSet(TEMPLATES)
