import numpy as np

from ...trees.parse import Parse
from .forest import Forest

def mark_oracle(forest: Forest, gold: Parse) -> Parse: ...
def count_best(
    forests: list[Forest], edge_scores: list[np.ndarray], weights: np.ndarray
) -> tuple[int, int]: ...
