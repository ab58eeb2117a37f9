from enum import IntEnum

import numpy as np

from .matrix import Int8Matrix

class Fit(IntEnum):
    CLASHING = ...
    RARE = ...
    USUAL = ...

class Int8OutputHead:
    n_tags: int
    row_size: int
    def __init__(
        self,
        gaps: Int8Matrix,
        words: Int8Matrix,
        actions: Int8Matrix,
        labels: Int8Matrix,
        functions: Int8Matrix,
        kinds: np.ndarray,
        phrase_rows: np.ndarray,
        fits: np.ndarray,
    ) -> None: ...
    def fill(self, output: np.ndarray, edges: np.ndarray, table: np.ndarray) -> np.ndarray: ...
    def fit_tags(self, table: np.ndarray, words: np.ndarray, tags: np.ndarray) -> None: ...
    def score_phrases(
        self, table: np.ndarray, phrases: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]: ...
