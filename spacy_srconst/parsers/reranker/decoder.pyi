from collections.abc import Sequence

import numpy as np

from ...trees.parse import Parse
from .forest import Forest
from .parts import PartScorer

MAX_WIDTH: int

class Decoder:
    def __init__(self, scorer: PartScorer, width: int, weights: Sequence[int]) -> None: ...
    def decode(self, forest: Forest, columns: np.ndarray, n_best: int = 1) -> list[Parse]: ...
    def edge_scores(self, forest: Forest, columns: np.ndarray) -> np.ndarray: ...
    def describe(self, forest: Forest, columns: np.ndarray) -> list[tuple[int, int, list[int]]]: ...
