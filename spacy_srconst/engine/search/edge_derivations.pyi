import numpy as np

def detours(
    edges: np.ndarray, scores: np.ndarray, limit: int
) -> tuple[np.ndarray, list[int], list[float]]: ...
