import numpy as np

class Exchange:
    def __init__(
        self,
        first: np.ndarray,
        second: np.ndarray,
        counts: np.ndarray,
        classes: np.ndarray,
        n_open: int,
    ) -> None: ...
    @property
    def classes(self) -> np.ndarray: ...
    @property
    def pairs(self) -> np.ndarray: ...
    def sweep(self, start: int, stop: int) -> float: ...

def merge_classes(pairs: np.ndarray, n_open: int) -> list[tuple[int, int]]: ...
