from collections.abc import Mapping

import numpy as np

from ...trees.parse import Parse
from ..search.shift_reduce import ShiftReduce

class Paths:
    rows: np.ndarray
    words: np.ndarray
    def __init__(
        self, system: ShiftReduce, steps: np.ndarray, paths: np.ndarray, edges: np.ndarray
    ) -> None: ...
    def parses(
        self,
        tag_names: list[str],
        tags: np.ndarray,
        function_names: Mapping[tuple[int, int], str],
        functions: np.ndarray,
        odds: np.ndarray,
    ) -> list[list[Parse]]: ...
