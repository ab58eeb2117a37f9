import numpy as np

from .extractor import Extractor
from .scorer import Scorer
from .system import TransitionSystem
from .weights import WeightTable

MAX_WIDTH: int
MAX_TOKENS: int

class Beam:
    def __init__(
        self,
        system: TransitionSystem,
        extractor: Extractor,
        table: WeightTable,
        width: int,
        margin: int,
        merge: bool,
    ) -> None: ...
    @property
    def scorer(self) -> Scorer: ...
    @property
    def n_scored(self) -> int: ...
    def decode(
        self, columns: np.ndarray, edges: np.ndarray, n_best: int
    ) -> tuple[np.ndarray, np.ndarray]: ...
    def lattice(self, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]: ...
