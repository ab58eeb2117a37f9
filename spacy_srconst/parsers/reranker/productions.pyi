import numpy as np

from .candidates import TreeList
from .forest import Forest

WORD_LIMIT: int
REACH_LIMIT: int

class ProductionTable:
    def __init__(self, n_words: int, room: int, packed: bool) -> None: ...
    def add_list(
        self, trees: TreeList, names: np.ndarray, deficits: np.ndarray, reach: float
    ) -> None: ...
    def finish(self) -> Forest: ...
