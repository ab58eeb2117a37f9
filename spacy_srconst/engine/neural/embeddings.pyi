import numpy as np

from .matrix import Int8Matrix

VECTOR_UNIT: int
EPSILON: float

class Int8Embeddings:
    width: int
    n_gates: int
    def __init__(self, table: np.ndarray, scales: np.ndarray, first: Int8Matrix) -> None: ...
    def embed(self, rows: np.ndarray, vectors: np.ndarray, gates: np.ndarray) -> None: ...
