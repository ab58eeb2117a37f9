from collections.abc import Sequence

import numpy as np

from ...engine.linear.perceptron import Perceptron
from .decoder import Decoder
from .forest import Forest
from .program import Program

class Learner(Decoder):
    perceptron: Perceptron
    def __init__(
        self,
        program: Program,
        relation_tables: Sequence[np.ndarray],
        width: int,
        weights: Sequence[int],
        early: bool,
        margin: int,
        dropout: float,
    ) -> None: ...
    def learn(self, forest: Forest, columns: np.ndarray, seed: int) -> bool: ...
