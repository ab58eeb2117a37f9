import numpy as np

from ..search.action_scorer import ActionScorer
from ..search.shift_reduce import ShiftReduce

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
        ceiling: float = ...,
    ) -> None: ...
