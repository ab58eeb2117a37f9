from collections.abc import Sequence

import numpy as np

from .float_product import FloatProduct

class BertLayer:
    def __init__(
        self, products: Sequence[FloatProduct], norms: np.ndarray, epsilon: float, n_heads: int
    ) -> None: ...
    def apply(self, rows: np.ndarray, lengths: np.ndarray) -> None: ...
