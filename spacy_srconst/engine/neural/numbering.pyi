from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

def number_words(
    numbers: dict[Any, int],
    sentences: Sequence[Sequence[Any]],
    shorten: Callable[[str], str],
    longest: int,
) -> tuple[np.ndarray, list[Any]]: ...
