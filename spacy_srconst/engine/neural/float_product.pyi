import numpy as np

class FloatProduct:
    n_inputs: int
    n_outputs: int
    def __init__(
        self,
        weights: np.ndarray,
        biases: np.ndarray | None = None,
        means: np.ndarray | None = None,
        deviations: np.ndarray | None = None,
    ) -> None: ...
    def multiply(self, rows: np.ndarray, out: np.ndarray, add: bool = False) -> None: ...

def sum_outer_products(left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]: ...
