import numpy as np

from ..search.action_scorer import ActionScorer
from ..search.shift_reduce import ShiftReduce

GAP_SLOTS: int
HEAD_SLOTS: int
KIND_SLOTS: int
ABSENT: int
SCALE: int

def count_kinds(n_labels: int) -> int: ...
def follow(
    system: ShiftReduce, path: np.ndarray, n_words: int
) -> tuple[np.ndarray, np.ndarray]: ...

class NeuralScorer(ActionScorer):
    def __init__(
        self,
        system: ShiftReduce,
        kinds: np.ndarray,
        action_weights: np.ndarray,
        action_bias: np.ndarray,
        label_weights: np.ndarray,
        label_bias: np.ndarray,
        span_weight: float,
    ) -> None: ...
