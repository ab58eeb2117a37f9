import numpy as np

def collect(
    weights: np.ndarray, counts: np.ndarray, others: list[np.ndarray], live: np.ndarray
) -> np.ndarray: ...
def pool(
    counts: np.ndarray, pairs: np.ndarray, occurrences: np.ndarray, strength: float
) -> None: ...
def normalise(
    weights: np.ndarray,
    counts: np.ndarray,
    live: np.ndarray,
    totals: np.ndarray,
    smoothing: np.ndarray,
    floor: float | np.floating,
) -> None: ...
