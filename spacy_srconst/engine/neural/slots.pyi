import numpy as np

from ..features.extractor import Extractor
from ..search.shift_reduce import ShiftReduce

GAP_SLOTS: int
HEAD_SLOTS: int
ROW_SLOTS: int
KIND_SLOTS: int
ABSENT: int
N_BANDS: int
SCALE: int

def count_kinds(n_labels: int) -> int: ...
def follow(
    system: ShiftReduce, path: np.ndarray, n_words: int
) -> tuple[np.ndarray, np.ndarray]: ...
def follow_all(
    system: ShiftReduce,
    paths: np.ndarray,
    sizes: np.ndarray,
    extractor: Extractor | None = None,
    columns: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]: ...
