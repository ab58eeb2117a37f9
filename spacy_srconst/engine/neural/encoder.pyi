from collections.abc import Sequence

import numpy as np

from .matrix import Int8Matrix

class Int8Encoder:
    widths: list[int]
    n_inputs: int
    def __init__(self, layers: Sequence[Sequence[Int8Matrix]]) -> None: ...
    def encode(
        self,
        edges: np.ndarray,
        depth: int,
        buffers: np.ndarray,
        gates: np.ndarray | None = None,
        types: np.ndarray | None = None,
    ) -> np.ndarray: ...
