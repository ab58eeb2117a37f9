from collections.abc import Sequence

import numpy as np

from .templates import Program

class Extractor:
    def __init__(
        self, program: Program, n_system_columns: int, tables: Sequence[np.ndarray]
    ) -> None: ...
    @property
    def width(self) -> int: ...
    @property
    def n_registers(self) -> int: ...
    @property
    def n_templates(self) -> int: ...
    @property
    def n_bands(self) -> int: ...
