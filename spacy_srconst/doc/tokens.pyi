from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

def read_tokens(
    columns: np.ndarray, strings: Any
) -> tuple[list[str], list[int], list[int], bool, bool, bool, bool]: ...
def fill_tags(
    columns: np.ndarray,
    positions: Sequence[int],
    words: Sequence[str],
    tags: Sequence[str],
    table: Mapping[str, tuple[int, int, dict[str, int] | None]],
    overwrite: bool,
    fills_tags: bool,
    fills_universal: bool,
) -> None: ...
