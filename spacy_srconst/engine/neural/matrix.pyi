import numpy as np

RUN: int
SUM_LIMIT: int
ZERO: int
ONE: int
GATE_UNIT: float
SLOT_UNIT: int
KERNELS: tuple[str, ...]
LONG_SUMS: tuple[str, ...]
MAX_SIZE: int

def available_kernels() -> list[str]: ...
def kernel_name() -> str: ...
def shared_sums(weights: np.ndarray) -> np.ndarray: ...
def largest_sums(weights: np.ndarray) -> np.ndarray: ...

class Int8Matrix:
    n_inputs: int
    n_outputs: int
    def __init__(self, weights: np.ndarray, scales: np.ndarray, biases: np.ndarray) -> None: ...
    def multiply(self, rows: np.ndarray) -> np.ndarray: ...
